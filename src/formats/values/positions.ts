import type { Geometry, Position } from "geojson";
import { FormatError } from "../format-error.ts";

const DEPTHS = { Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 };
const MAX_NESTING = 32;

/** A copy with every position changed. It checks the structure, so takes geometries straight from a file. */
export function mapPositions(
  geometry: Geometry,
  change: (position: Position) => Position,
  nesting = 0,
): Geometry {
  if (geometry?.type === "GeometryCollection") {
    if (!Array.isArray(geometry.geometries) || nesting > MAX_NESTING) {
      throw new FormatError(`a GeometryCollection needs a list of geometries, at most ${MAX_NESTING} deep`);
    }
    const geometries = geometry.geometries.map((part) => mapPositions(part, change, nesting + 1));
    return { type: geometry.type, geometries };
  }
  if (!Object.hasOwn(DEPTHS, geometry?.type)) {
    throw new FormatError(`${JSON.stringify(geometry?.type ?? null)} is not a type of GeoJSON geometry`);
  }
  const visit = (value: unknown, depth: number): unknown => {
    if (Array.isArray(value)) {
      if (depth > 0) return value.map((member) => visit(member, depth - 1));
      if (Number.isFinite(value[0]) && Number.isFinite(value[1])) return change(value);
      if (value.length === 0 && geometry.type === "Point") return value;
    }
    const expected = depth > 0 ? "a list of positions" : "a position of two numbers";
    throw new FormatError(
      `a ${geometry.type} has ${JSON.stringify(value)?.slice(0, 60)} where ${expected} belongs`,
    );
  };
  return { type: geometry.type, coordinates: visit(geometry.coordinates, DEPTHS[geometry.type]) } as Geometry;
}

export function positionsOf(geometry: Geometry): Position[] {
  const positions: Position[] = [];
  mapPositions(geometry, (position) => {
    positions.push(position);
    return position;
  });
  return positions;
}
