CREATE OR REPLACE FUNCTION box_geojson(
  west double precision, south double precision, east double precision, north double precision
) RETURNS json
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE AS $$
  SELECT CASE count(*)
    WHEN 1 THEN json_build_object('type', min(type), 'coordinates', json_agg(coordinates) -> 0)
    ELSE json_build_object('type', 'Multi' || min(type), 'coordinates', json_agg(coordinates ORDER BY w DESC))
  END
  FROM (
    SELECT w,
      CASE WHEN w = e AND south = north THEN 'Point' WHEN w = e OR south = north THEN 'LineString' ELSE 'Polygon' END AS type,
      CASE
        WHEN w = e AND south = north THEN to_json(ARRAY[w, south])
        WHEN w = e OR south = north THEN to_json(ARRAY[[w, south], [e, north]])
        ELSE to_json(ARRAY[[[w, south], [e, south], [e, north], [w, north], [w, south]]])
      END AS coordinates
    FROM (
      SELECT west, east WHERE west <= east
      UNION ALL SELECT west, 180 WHERE west > east AND (west < 180 OR east = -180)
      UNION ALL SELECT -180, east WHERE west > east AND east > -180
    ) AS side (w, e)
  ) AS part
$$;

COMMENT ON FUNCTION box_geojson IS 'A box as a GeoJSON geometry, in two parts if it crosses the antimeridian.';
