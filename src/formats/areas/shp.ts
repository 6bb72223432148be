import Flatbush from "flatbush";
import type { Geometry, Position } from "geojson";
import { closed, signedArea } from "../crs/rings.ts";
import { FormatError } from "../format-error.ts";

// The layout is that of the ESRI Shapefile Technical Description (1998). The libraries for it drop
// cut-off records and wrongly wound rings without a word, which would make an area quietly smaller.
const HEADER_BYTES = 100;
const [NULL_SHAPE, POINT, LINE, POLYGON, MULTIPOINT, MULTIPATCH] = [0, 1, 3, 5, 8, 31];

function boundsOf(ring: Position[]): [number, number, number, number] {
  let [[west, south], [east, north]] = [ring[0], ring[0]];
  for (const [x, y] of ring) {
    [west, east] = [Math.min(west, x), Math.max(east, x)];
    [south, north] = [Math.min(south, y), Math.max(north, y)];
  }
  return [west, south, east, north];
}

function holds(ring: Position[], [x, y]: Position): boolean {
  let isInside = false;
  for (let i = 1; i < ring.length; i++) {
    const [a, b] = [ring[i - 1], ring[i]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      isInside = !isInside;
  }
  return isInside;
}

/** A hole may touch its shell, so three of its vertices vote. */
function encloses(shell: Position[], hole: Position[]): boolean {
  const votes = [0, 1, 2].filter((third) => holds(shell, hole[Math.floor((third * (hole.length - 1)) / 3)]));
  return votes.length >= 2;
}

/**
 * A ring is a hole in the smallest ring that encloses it, if that is a shell and winds the other way.
 * So files wound backwards, and rings round a pole, which have no winding in degrees, are read too.
 */
function groupRings(rings: Position[][]): Position[][][] {
  const sorted = rings
    .map((ring) => ({ ring, area: signedArea(ring), bounds: boundsOf(ring), polygon: [ring] }))
    .sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const index = new Flatbush(sorted.length);
  for (const { bounds } of sorted) index.add(...bounds);
  index.finish();

  for (const [rank, inner] of sorted.entries()) {
    const larger = index.search(...inner.bounds, (other) => other < rank).sort((a, b) => b - a);
    const outer = larger.map((other) => sorted[other]).find(({ ring }) => encloses(ring, inner.ring));
    if (outer?.polygon.length && outer.area * inner.area < 0) outer.polygon.push(...inner.polygon.splice(0));
  }
  return sorted.map(({ polygon }) => polygon).filter((polygon) => polygon.length > 0);
}

function readPoints(record: Buffer, start: number, count: number): Position[] {
  if (count < 0 || start + count * 16 > record.length) throw new RangeError();
  return Array.from({ length: count }, (_, i) => [
    record.readDoubleLE(start + i * 16),
    record.readDoubleLE(start + i * 16 + 8),
  ]);
}

function readParts(record: Buffer): Position[][] {
  const count = record.readUInt32LE(36);
  const points = readPoints(record, 44 + count * 4, record.readInt32LE(40));
  const starts = Array.from({ length: count }, (_, part) => record.readUInt32LE(44 + part * 4));
  if (starts.some((start, part) => start < starts[part - 1])) throw new RangeError();
  return starts.map((start, part) => points.slice(start, starts[part + 1])).filter((part) => part.length > 0);
}

function readRecord(record: Buffer): Geometry | null {
  const type = record.length === 0 ? NULL_SHAPE : record.readInt32LE(0);
  if (type === MULTIPATCH)
    throw new FormatError("it holds 3D multipatches; export their footprints as polygons");
  // Types with heights or measures are numbered 10 and 20 higher, and start alike.
  switch (type % 10) {
    case NULL_SHAPE:
      return null;
    case POINT:
      return { type: "Point", coordinates: readPoints(record, 4, 1)[0] };
    case MULTIPOINT:
      return { type: "MultiPoint", coordinates: readPoints(record, 40, record.readInt32LE(36)) };
    case LINE:
      return { type: "MultiLineString", coordinates: readParts(record) };
    case POLYGON: {
      const rings = readParts(record).map(closed);
      if (rings.length <= 1) return rings.length === 1 ? { type: "Polygon", coordinates: rings } : null;
      const polygons = groupRings(rings);
      return polygons.length === 1
        ? { type: "Polygon", coordinates: polygons[0] }
        : { type: "MultiPolygon", coordinates: polygons };
    }
    default:
      throw new RangeError();
  }
}

/** The geometry of each record of a .shp file, without heights. */
export function readShp(bytes: Buffer): (Geometry | null)[] {
  const geometries: (Geometry | null)[] = [];
  try {
    const end = bytes.readUInt32BE(24) * 2;
    for (let at = HEADER_BYTES; at < end; ) {
      const next = at + 8 + bytes.readUInt32BE(at + 4) * 2;
      if (next > bytes.length) throw new RangeError();
      geometries.push(readRecord(bytes.subarray(at + 8, next)));
      at = next;
    }
    return geometries;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new FormatError(`the .shp is cut short or damaged at record ${geometries.length + 1}`);
  }
}
