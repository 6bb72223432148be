CREATE OR REPLACE FUNCTION images_in_box(
  west double precision, south double precision, east double precision, north double precision
) RETURNS SETOF ImageDescr
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
SET search_path FROM CURRENT SET jit = off AS $$
DECLARE
  -- Every longitude meets at a pole, and both signs at the antimeridian.
  at_pole boolean := north = 90 OR south = -90;
  any_longitude boolean := at_pole OR west > east OR west = -180 OR east = 180;
  first_cells integer[];
  last_cells integer[];
BEGIN
  IF NOT (abs(west) <= 180 AND abs(east) <= 180 AND -90 <= south AND south <= north AND north <= 90) THEN
    RAISE EXCEPTION 'images_in_box(%, %, %, %) is not a box', west, south, east, north USING
      ERRCODE = 'invalid_parameter_value',
      HINT = 'Give west, south, east, north: longitudes within ±180, latitudes within ±90, south first.';
  END IF;

  -- An image reaches at most one cell north and east of its own (see swath_cell).
  WITH reach AS (
    SELECT across,
      greatest(floor((south + 90) / 360 * across - 1.000001), 0)::integer AS first_row,
      floor((north + 90) / 360 * across)::integer AS last_row,
      floor((west + 180) / 360 * across - 1.000001)::integer AS first_column,
      floor((east + CASE WHEN west > east THEN 540 ELSE 180 END) / 360 * across)::integer AS last_column
    FROM (SELECT 1 << level FROM generate_series(0, 14) AS level) AS grid (across)
  ), level AS (
    SELECT *, at_pole OR last_column - first_column + 1 >= across OR last_row - first_row > 64 AS whole_rows
    FROM reach
  ), run (first_cell, last_cell) AS (
    SELECT (across + first_row) * across, (across + last_row + 1) * across - 1 FROM level WHERE whole_rows
    UNION ALL
    SELECT (across + grid_row) * across + greatest(first_column + turn * across, 0),
           (across + grid_row) * across + least(last_column + turn * across, across - 1)
    FROM level, generate_series(first_row, last_row) AS grid_row, generate_series(-1, 1) AS turn
    WHERE NOT whole_rows AND first_column + turn * across < across AND last_column + turn * across >= 0
  )
  SELECT array_agg(first_cell), array_agg(last_cell) INTO first_cells, last_cells FROM run;

  -- Citus cannot join shards to a list of runs, and passes a plain condition on to each.
  IF to_regclass('pg_catalog.pg_dist_shard') IS NOT NULL THEN
    RETURN QUERY EXECUTE format(
      'SELECT * FROM ImageDescr WHERE (%s) AND lat_s <= $4 AND lat_n >= $2
       AND (longitudes_meet(lon_w, lon_e, $1, $3) OR (lat_n = 90 AND $4 = 90) OR (lat_s = -90 AND $2 = -90))',
      (SELECT string_agg(format('cell BETWEEN %s AND %s', a, b), ' OR ') FROM unnest(first_cells, last_cells) AS run (a, b))
    ) USING west, south, east, north;
    RETURN;
  END IF;

  RETURN QUERY
  SELECT image.*
  FROM unnest(first_cells, last_cells) AS run (first_cell, last_cell), LATERAL (
    SELECT * FROM ImageDescr
    WHERE cell BETWEEN first_cell AND last_cell
      AND south_tick <= swath_tick(north) AND north_tick >= swath_tick(south)
      AND west_tick <= swath_tick(CASE WHEN any_longitude THEN 180 ELSE east END)
      AND east_tick >= swath_tick(CASE WHEN any_longitude THEN -180 ELSE west END)
    OFFSET 0 -- Keeps the plan to one descent of the index for each run.
  ) AS image
  WHERE lat_s <= north AND lat_n >= south
    AND (longitudes_meet(lon_w, lon_e, west, east) OR (lat_n = 90 AND north = 90) OR (lat_s = -90 AND south = -90));
END
$$;

COMMENT ON FUNCTION images_in_box IS
  'The images whose bounding box meets this one, found through the index. Touching counts; west greater than east crosses the antimeridian.';
