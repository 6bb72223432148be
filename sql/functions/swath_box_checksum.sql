-- src/db/tables.ts works out the same value.
CREATE OR REPLACE FUNCTION swath_box_checksum(
  lat_n double precision, lat_s double precision, lon_w double precision, lon_e double precision
) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT (lat_n + 1) * sqrt(2::double precision) + (lat_s + 1) * sqrt(3::double precision)
    + (lon_w + 1) * sqrt(5::double precision) + (lon_e + 1) * sqrt(7::double precision)
$$;

COMMENT ON FUNCTION swath_box_checksum IS
  'One number that changes with any side of a box. The weights are irrational, so that no shift or swap of sides cancels out.';
