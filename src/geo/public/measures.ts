import type { Geometry } from "geojson";
import { RADIANS_PER_DEGREE, sinDegrees } from "../angle.ts";
import type { Box } from "../box.ts";
import { authalicRadius } from "../ellipsoid.ts";
import { sharedArea } from "../measure/overlap.ts";
import type { Path } from "../path.ts";
import { type ReadOptions, readShape } from "../read-shape.ts";
import { type PairOptions, readOne, readPair } from "./options.ts";

/** Square metres. Holes are left out and overlapping parts counted once; lines and points have none. */
export function area(geometry: Geometry, options?: ReadOptions): number {
  return readOne(geometry, options).area;
}

/**
 * Chamberlain and Duquette's quick approximation: one sine a vertex, on the sphere with the ellipsoid's surface.
 * On WGS84 that sphere is off by -0.9% at the poles to +0.45% at the equator. Besides, it takes edges to be
 * straight on an equal-area map, which for an edge of length L at latitude φ misplaces up to about
 * L³ tan φ / 6R square metres. Parts must not overlap, nor rings cross.
 */
export function approximateArea(geometry: Geometry, options?: ReadOptions): number {
  const { polygons, model } = readShape(geometry, options);
  const signed = polygons.flatMap((rings) =>
    rings.map((ring, index) => (index === 0 ? 1 : -1) * steradians(ring)),
  );
  return authalicRadius(model.ellipsoid) ** 2 * signed.reduce((sum, each) => sum + each, 0);
}

function steradians(ring: Path): number {
  let sum = 0;
  for (let at = 0, before = ring.length - 4; at + 2 < ring.length; before = at, at += 2) {
    sum += (ring[at + 2] - ring[before]) * sinDegrees(ring[at + 1]);
  }
  return Math.abs(sum * RADIANS_PER_DEGREE) / 2;
}

/** Metres along all lines and around all rings. */
export function length(geometry: Geometry, options?: ReadOptions): number {
  return readOne(geometry, options).length;
}

/** The narrowest box, with the edges' bulges and any enclosed pole; null for an empty geometry. */
export function boundingBox(geometry: Geometry, options?: ReadOptions): Box | null {
  return readShape(geometry, options).box;
}

/** Square metres in both geometries. Swapping them changes nothing. */
export function overlapArea(a: Geometry, b: Geometry, options?: PairOptions): number {
  const [large, small] = readPair(a, b, options).sort(
    (p, q) => q.shape.vertexCount - p.shape.vertexCount || q.area - p.area,
  );
  return sharedArea(large, small);
}
