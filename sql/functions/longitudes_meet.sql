CREATE OR REPLACE FUNCTION longitudes_meet(
  west_a double precision, east_a double precision, west_b double precision, east_b double precision
) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN west_a > east_a AND west_b > east_b THEN true
    WHEN west_a > east_a OR west_b > east_b THEN west_a <= east_b OR west_b <= east_a
    ELSE (west_a <= east_b AND west_b <= east_a)
      OR (east_a = 180 AND west_b = -180)
      OR (east_b = 180 AND west_a = -180)
  END
$$;

COMMENT ON FUNCTION longitudes_meet IS
  'Whether two closed longitude segments share a point. West greater than east crosses the antimeridian; 180 and -180 are one meridian.';
