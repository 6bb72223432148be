import type { Geometry, Position } from "geojson";
import type { ReadOptions } from "../read-shape.ts";
import { holds } from "../relate/holds.ts";
import { shapesMeet } from "../relate/shapes-meet.ts";
import { type PairOptions, readPair } from "./options.ts";

/** Whether two geometries share a point. Touching counts. */
export function intersects(a: Geometry, b: Geometry, options?: PairOptions): boolean {
  return shapesMeet(...readPair(a, b, options));
}

/** Whether every point of `inner` is in `outer`, whose boundary counts as inside. */
export function contains(outer: Geometry, inner: Geometry, options?: PairOptions): boolean {
  return holds(...readPair(outer, inner, options));
}

/** Whether `[lon, lat]` is inside a geometry or on its boundary, by the northward ray. */
export function pointInPolygon(point: Position, polygon: Geometry, options?: ReadOptions): boolean {
  return contains(polygon, { type: "Point", coordinates: point }, options);
}
