-- needs: swath_cell, swath_tick, swath_box_checksum, box_geojson

-- The paper's five columns come first, so that an INSERT needs no others and no column list.
CREATE TABLE ImageDescr (
  lat_n double precision,
  lat_s double precision,
  lon_w double precision,
  lon_e double precision,
  descr text,
  id text COLLATE "C" NOT NULL DEFAULT gen_random_uuid()::text,
  collection text COLLATE "C" NOT NULL DEFAULT 'default',
  datetime timestamptz NOT NULL DEFAULT now(),
  start_datetime timestamptz,
  end_datetime timestamptz,
  box_checksum double precision,
  -- The keys of the indexes. Fixed widths stand together, as padding would cost a tenth more pages.
  cell integer GENERATED ALWAYS AS (swath_cell(lat_n, lat_s, lon_w, lon_e)) STORED,
  time_tick integer GENERATED ALWAYS AS (
    CASE WHEN datetime BETWEEN '0001-01-01T00:00:00Z' AND '10000-01-01T00:00:00Z'
      THEN floor(date_part('epoch', datetime - timestamptz '1970-01-01T00:00:00Z') / 256) END
  ) STORED,
  south_tick smallint GENERATED ALWAYS AS (swath_tick(lat_s)) STORED,
  north_tick smallint GENERATED ALWAYS AS (swath_tick(lat_n)) STORED,
  west_tick smallint GENERATED ALWAYS AS (swath_tick(CASE WHEN lon_w > lon_e THEN -180 ELSE lon_w END)) STORED,
  east_tick smallint GENERATED ALWAYS AS (
    CASE WHEN lon_w > lon_e THEN swath_tick(180) + floor(2 * greatest(least(lon_w, -lon_e, 180), 0))::smallint
      ELSE swath_tick(lon_e) END
  ) STORED,
  cloud_tick smallint GENERATED ALWAYS AS (
    CASE jsonb_typeof(properties -> 'eo:cloud_cover')
      WHEN 'number' THEN floor(least(greatest((properties -> 'eo:cloud_cover')::numeric, -1), 101) * 100)
      ELSE -32768
    END
  ) STORED,
  edges text NOT NULL DEFAULT 'lat-lon',
  footprint json,
  source_geometry json,
  properties jsonb NOT NULL DEFAULT '{}',
  links json,
  document json,

  PRIMARY KEY (id, collection),
  CONSTRAINT box_has_four_sides CHECK (
    num_nulls(lat_n, lat_s, lon_w, lon_e) = 0
    OR (num_nulls(lat_n, lat_s, lon_w, lon_e) = 4 AND document IS NOT NULL)
  ),
  CONSTRAINT latitudes_in_order_within_90 CHECK (-90 <= lat_s AND lat_s <= lat_n AND lat_n <= 90),
  CONSTRAINT longitudes_within_180 CHECK (abs(lon_w) <= 180 AND abs(lon_e) <= 180),
  CONSTRAINT start_and_end_in_order CHECK (
    (start_datetime IS NULL) = (end_datetime IS NULL) AND start_datetime <= end_datetime
  ),
  CONSTRAINT years_within_1_to_9999 CHECK (
    least(datetime, start_datetime) >= '0001-01-01T00:00:00Z'
    AND greatest(datetime, end_datetime) <= '9999-12-31T23:59:59.999999Z'
  ),
  CONSTRAINT names_not_empty CHECK (id <> '' AND collection <> ''),
  CONSTRAINT edges_of_a_known_kind CHECK (edges IN ('lat-lon', 'rhumb', 'great-circle', 'geodesic')),
  CONSTRAINT json_of_the_right_type CHECK (
    jsonb_typeof(properties) = 'object' AND json_typeof(footprint) = 'object' AND json_typeof(links) = 'array'
  )
)
-- The newest images are the most searched for, and by default a fifth of the table could await its vacuum.
WITH (autovacuum_vacuum_insert_scale_factor = 0.01);

-- Each B-tree ends with the image's box in coarse ticks. They are key columns, not INCLUDE columns,
-- so that the index rejects a miss by itself, whether or not the table has been vacuumed.
CREATE INDEX imagedescr_by_cell ON ImageDescr (
  cell, time_tick, south_tick, north_tick, west_tick, east_tick, cloud_tick
) WHERE cell IS NOT NULL; -- So that a query that names no cell is never planned as a scan of all of it.
CREATE INDEX imagedescr_by_time ON ImageDescr (
  datetime, id, collection, south_tick, north_tick, west_tick, east_tick, cloud_tick
);
CREATE INDEX imagedescr_by_collection ON ImageDescr (
  collection, datetime, id, south_tick, north_tick, west_tick, east_tick
);
-- The B-trees know one moment of an image. This finds those that last far beyond it.
CREATE INDEX imagedescr_long_lasting ON ImageDescr USING gist (
  box(point(west_tick, south_tick), point(east_tick, north_tick)),
  tstzrange(start_datetime, end_datetime, '[]')
) WHERE datetime - start_datetime > interval '1 hour' OR end_datetime - datetime > interval '1 hour';

COMMENT ON TABLE ImageDescr IS 'One row an image. A row with only lat_n, lat_s, lon_w, lon_e and descr is a valid image whose footprint is its box.';
COMMENT ON COLUMN ImageDescr.lat_n IS 'North side of the bounding box, in degrees. All four sides are NULL for an item with no geometry.';
COMMENT ON COLUMN ImageDescr.lat_s IS 'South side of the bounding box, in degrees.';
COMMENT ON COLUMN ImageDescr.lon_w IS 'West side of the bounding box, -180 to 180. Greater than lon_e when the box crosses the antimeridian.';
COMMENT ON COLUMN ImageDescr.lon_e IS 'East side of the bounding box, -180 to 180.';
COMMENT ON COLUMN ImageDescr.descr IS 'The item''s description, else its title, else its id. Any other value is served as its description.';
COMMENT ON COLUMN ImageDescr.id IS 'The item''s id, unique within its collection.';
COMMENT ON COLUMN ImageDescr.collection IS 'The id of the collection, which needs no row in Collections.';
COMMENT ON COLUMN ImageDescr.datetime IS 'When the image was taken, else the start of its span. Results are ordered by it.';
COMMENT ON COLUMN ImageDescr.start_datetime IS 'The start of the image''s span; NULL for an instant.';
COMMENT ON COLUMN ImageDescr.end_datetime IS 'The end of the image''s span; NULL for an instant.';
COMMENT ON COLUMN ImageDescr.edges IS 'The kind of line between the footprint''s vertices.';
COMMENT ON COLUMN ImageDescr.footprint IS 'The ground covered, as a GeoJSON geometry cut at the antimeridian. Read it through the view Footprints.';
COMMENT ON COLUMN ImageDescr.box_checksum IS 'The swath_box_checksum of the box that the footprint was stored with. Once the row''s box differs, the box is the footprint.';
COMMENT ON COLUMN ImageDescr.cell IS 'Index key: the box''s grid cell, by swath_cell.';
COMMENT ON COLUMN ImageDescr.time_tick IS 'Index key: datetime in steps of 256 seconds from 1970.';
COMMENT ON COLUMN ImageDescr.south_tick IS 'Index key: lat_s by swath_tick.';
COMMENT ON COLUMN ImageDescr.north_tick IS 'Index key: lat_n by swath_tick.';
COMMENT ON COLUMN ImageDescr.west_tick IS 'Index key: lon_w by swath_tick. A box across the antimeridian counts as circling the globe.';
COMMENT ON COLUMN ImageDescr.east_tick IS 'Index key: lon_e by swath_tick. A box across the antimeridian has the tick of 180, plus one for each half degree that it keeps from longitude 0.';
COMMENT ON COLUMN ImageDescr.cloud_tick IS 'Index key: eo:cloud_cover in hundredths; -32768 where it is no number.';
COMMENT ON COLUMN ImageDescr.source_geometry IS 'The item''s geometry as it came, where that is not the footprint.';
COMMENT ON COLUMN ImageDescr.properties IS 'The item''s properties.';
COMMENT ON COLUMN ImageDescr.links IS 'The item''s links as they came; NULL if it had none.';
COMMENT ON COLUMN ImageDescr.document IS 'The item''s other members as they came: assets, bbox, stac_version and so on.';

CREATE TABLE Collections (
  id text COLLATE "C" PRIMARY KEY,
  document json CONSTRAINT document_is_an_object CHECK (json_typeof(document) = 'object'),
  south double precision,
  north double precision,
  west double precision,
  east double precision,
  west_360 double precision,
  east_360 double precision,
  earliest timestamptz,
  latest timestamptz
);

COMMENT ON TABLE Collections IS 'One row a collection: its STAC document, and bounds that hold every image loaded into it.';
COMMENT ON COLUMN Collections.document IS 'The STAC Collection as it came; NULL for one that is known only from its images.';
COMMENT ON COLUMN Collections.west_360 IS 'The west bound with longitudes counted from 0 to 360, which is the tighter across the antimeridian.';
COMMENT ON COLUMN Collections.east_360 IS 'The east bound with longitudes counted from 0 to 360.';

CREATE TABLE Timestamps (
  image_descr timestamptz NOT NULL DEFAULT now(),
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row)
);
INSERT INTO Timestamps DEFAULT VALUES;

COMMENT ON TABLE Timestamps IS 'One row, with the time of the last change to the catalog.';
COMMENT ON COLUMN Timestamps.image_descr IS 'Swath sets it after every change; other SQL clients call swath_touch().';

CREATE VIEW Footprints AS
SELECT id, collection, datetime, descr,
  CASE WHEN own THEN edges ELSE 'lat-lon' END AS edges,
  CASE WHEN own THEN footprint ELSE box_geojson(lon_w, lat_s, lon_e, lat_n) END AS geojson
FROM (
  SELECT *, footprint IS NOT NULL AND (box_checksum = swath_box_checksum(lat_n, lat_s, lon_w, lon_e)) IS NOT FALSE AS own
  FROM ImageDescr
) AS image;

COMMENT ON VIEW Footprints IS 'Every image''s footprint as a GeoJSON geometry: the stored one, or its box.';
