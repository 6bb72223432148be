CREATE OR REPLACE FUNCTION swath_west_tick(lon_w double precision, lon_e double precision) RETURNS smallint
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT floor(CASE WHEN lon_w > lon_e THEN -180 ELSE lon_w END * 180)::smallint
$$;

COMMENT ON FUNCTION swath_west_tick IS
  'A box''s west side in the steps of swath_tick. A box across the antimeridian counts as circling the globe.';
