CREATE OR REPLACE FUNCTION swath_tick(degrees double precision) RETURNS smallint
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN abs(degrees) <= 180 THEN floor(degrees * 180)::smallint END
$$;

COMMENT ON FUNCTION swath_tick IS
  'An angle in two bytes, in steps of about 600 m. Order is kept, so boxes that meet still meet in ticks.';
