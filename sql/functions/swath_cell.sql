-- src/catalog/search/grid.ts and images_in_box read this grid, and imagedescr_by_cell stores it.
CREATE OR REPLACE FUNCTION swath_cell(
  lat_n double precision, lat_s double precision, lon_w double precision, lon_e double precision
) RETURNS integer
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  across integer;
BEGIN
  -- Keys are worked out before a row's checks, which are left to say what is wrong with it.
  IF NOT greatest(abs(lat_n), abs(lat_s), abs(lon_w), abs(lon_e)) <= 180 THEN
    RETURN NULL;
  END IF;
  across := 1 << floor(
    ln(360 / greatest(lat_n - lat_s, lon_e - lon_w + CASE WHEN lon_w > lon_e THEN 360 ELSE 0 END, 0.02))
    / ln(2::double precision)
  )::integer;
  RETURN (across + floor((lat_s + 90) / 360 * across)::integer) * across
    + least(floor((lon_w + 180) / 360 * across)::integer, across - 1);
END
$$;

COMMENT ON FUNCTION swath_cell IS
  'The grid cell of a box: the one under its south-west corner, on the finest of 15 levels whose cells are as large as the box. With n = 2^level cells around the globe, a cell is numbered (n + row) * n + column.';
