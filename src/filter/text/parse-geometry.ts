import type { Scanner } from "./scanner.ts";

function signedNumber(scanner: Scanner): number {
  const sign = scanner.sees("-", "+") ? scanner.take().text : "";
  if (scanner.next.kind !== "number") throw scanner.unexpected("Expected a number.");
  return Number(sign + scanner.take().text);
}

function position(scanner: Scanner): number[] {
  scanner.limits.countVertex(scanner.place);
  const coordinates = [signedNumber(scanner), signedNumber(scanner)];
  if (!scanner.sees(",", ")")) coordinates.push(signedNumber(scanner));
  return coordinates;
}

function point(scanner: Scanner): number[] {
  scanner.expect("(");
  const coordinates = position(scanner);
  scanner.expect(")");
  return coordinates;
}

type Reader = (scanner: Scanner) => unknown;

function listOf(item: Reader): Reader {
  return (scanner) => {
    const items = scanner.list(() => item(scanner));
    if (items.length === 0) throw scanner.unexpected("The parentheses before this hold no coordinates.");
    return items;
  };
}

const line = listOf(position);
const COORDINATES: Record<string, Reader> = {
  Point: point,
  MultiPoint: listOf((scanner) => (scanner.sees("(") ? point(scanner) : position(scanner))),
  LineString: line,
  MultiLineString: listOf(line),
  Polygon: listOf(line),
  MultiPolygon: listOf(listOf(line)),
};
const SIMPLE_TYPES = new Map(Object.keys(COORDINATES).map((type) => [type.toUpperCase(), type]));

function member(scanner: Scanner): unknown {
  const tag = scanner.next.text.toUpperCase();
  if (!SIMPLE_TYPES.has(tag)) throw scanner.unexpected(`Expected ${[...SIMPLE_TYPES.keys()].join(", ")}.`);
  scanner.take();
  return parseGeometry(scanner, tag);
}

export function isGeometryTag(tag: string): boolean {
  return SIMPLE_TYPES.has(tag) || tag === "GEOMETRYCOLLECTION";
}

/** Reads the well-known text that follows an upper-case `tag`, as GeoJSON. */
export function parseGeometry(scanner: Scanner, tag: string): unknown {
  scanner.accept("Z");
  const type = SIMPLE_TYPES.get(tag);
  if (type) return { type, coordinates: COORDINATES[type](scanner) };
  return { type: "GeometryCollection", geometries: scanner.list(() => member(scanner)) };
}
