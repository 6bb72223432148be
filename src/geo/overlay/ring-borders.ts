import type { EdgeModel } from "../edge/edge-model.ts";
import type { Path } from "../path.ts";
import type { Border } from "./sweep.ts";

/** A ring's edges as borders, weighted as if it ran anticlockwise (`winding` 1) or clockwise (-1). */
export function ringBorders(ring: Path, model: EdgeModel, winding = 1): Border[] {
  const borders: Border[] = [];
  for (let at = 2; at < ring.length; at += 2) {
    if (ring[at] === ring[at - 2]) continue;
    const edge = model.edge(ring[at - 2], ring[at - 1], ring[at], ring[at + 1]);
    borders.push({
      edge,
      west: edge.west,
      east: edge.east,
      weight: ring[at] < ring[at - 2] ? winding : -winding,
    });
  }
  return borders;
}

export function isOdd(depth: number): boolean {
  return depth % 2 !== 0;
}
