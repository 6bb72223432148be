/** The .shp file of one polygon, whose ring must be closed and clockwise. */
export function shpOf(ring) {
  const bytes = Buffer.alloc(156 + 16 * ring.length);
  const [xs, ys] = [0, 1].map((axis) => ring.map((position) => position[axis]));
  const box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  const bigEndian = { 0: 9994, 24: bytes.length / 2, 100: 1, 104: (bytes.length - 108) / 2 };
  const littleEndian = { 28: 1000, 32: 5, 108: 5, 144: 1, 148: ring.length };
  for (const [at, value] of Object.entries(bigEndian)) bytes.writeInt32BE(value, +at);
  for (const [at, value] of Object.entries(littleEndian)) bytes.writeInt32LE(value, +at);
  for (const [at, values] of Object.entries({ 36: box, 112: box, 156: ring.flat() }))
    for (const [i, value] of values.entries()) bytes.writeDoubleLE(value, +at + 8 * i);
  return bytes;
}

export const UTM_60_SOUTH = `PROJCS["WGS_1984_UTM_Zone_60S",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",${[
  'SPHEROID["WGS_1984",6378137,298.257223563]]',
  'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"]',
  'PARAMETER["False_Easting",500000],PARAMETER["False_Northing",10000000],PARAMETER["Central_Meridian",177]',
  'PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0],UNIT["Meter",1]]',
]}`;

/** 100 km square, from about 177.0°E 18.1°S. */
export const SQUARE_IN_UTM = [
  [500_000, 8_000_000],
  [500_000, 8_100_000],
  [600_000, 8_100_000],
  [600_000, 8_000_000],
  [500_000, 8_000_000],
];
