import { readFileSync } from "node:fs";
import initSqlJs from "sql.js";

const WKB_TYPES = { 1: "Point", 2: "LineString", 3: "Polygon", 6: "MultiPolygon" };
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

/** A GeoPackage blob: a header, then little-endian well-known binary in two dimensions. */
function readGeometry(blob) {
  const bytes = Buffer.from(blob);
  let offset = 8 + ENVELOPE_BYTES[(bytes[3] >> 1) & 7];
  const skip = (length) => {
    offset += length;
    return offset - length;
  };
  const many = (read) => Array.from({ length: bytes.readUInt32LE(skip(4)) }, read);
  const position = () => [bytes.readDoubleLE(skip(8)), bytes.readDoubleLE(skip(8))];
  const readers = {
    Point: position,
    LineString: () => many(position),
    Polygon: () => many(readers.LineString),
    MultiPolygon: () => many(() => geometry().coordinates),
  };
  const geometry = () => {
    const type = WKB_TYPES[bytes.readUInt32LE(skip(5) + 1)];
    return { type, coordinates: readers[type]() };
  };
  return geometry();
}

/** Each layer's rows as STAC items, in a collection named for the layer. */
export async function readGeoPackage(path) {
  const file = new (await initSqlJs()).Database(readFileSync(path));
  const select = (query) => {
    const [{ columns, values }] = file.exec(query);
    return values.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
  };
  return select("SELECT table_name AS layer FROM gpkg_contents").flatMap(({ layer }) =>
    select(`SELECT * FROM ${layer}`).map(({ fid, geom, ...properties }) => {
      if (typeof properties.boolean === "number") properties.boolean = properties.boolean === 1;
      return {
        type: "Feature",
        stac_version: "1.0.0",
        id: String(fid),
        collection: layer,
        geometry: readGeometry(geom),
        properties: { ...properties, datetime: "2020-01-01T00:00:00Z" },
        assets: {},
        links: [],
      };
    }),
  );
}
