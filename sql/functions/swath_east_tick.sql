CREATE OR REPLACE FUNCTION swath_east_tick(lon_w double precision, lon_e double precision) RETURNS smallint
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT floor(CASE WHEN lon_w > lon_e THEN 180 ELSE lon_e END * 180)::smallint
$$;

COMMENT ON FUNCTION swath_east_tick IS
  'A box''s east side in the steps of swath_tick. A box across the antimeridian counts as circling the globe.';
