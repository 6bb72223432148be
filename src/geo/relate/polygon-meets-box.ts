import type { Box } from "../box.ts";
import { turnOf } from "../planar.ts";
import type { Rings } from "../shape.ts";

/**
 * Whether a lat-lon polygon shares a point of the map with a box, which may be a line or a point. Exact.
 * If no edge enters the box, the northward ray from one of its corners tells.
 */
export function polygonMeetsBox(rings: Rings, { west, south, east, north }: Readonly<Box>): boolean {
  let isInside = false;
  for (const ring of rings) {
    for (let at = 0; at + 2 < ring.length; at += 2) {
      const from = ring[at] <= ring[at + 2] ? at : at + 2;
      const to = from === at ? at + 2 : at;
      const left = ring[from];
      const right = ring[to];
      if (left > east || right < west) continue;
      const leftLat = ring[from + 1];
      const rightLat = ring[to + 1];
      if (leftLat < south && rightLat < south) continue;
      const rises = rightLat > leftLat;
      const passesNorth =
        (leftLat > north && rightLat > north) ||
        turnOf(left, leftLat, right, rightLat, rises ? west : east, north) < 0;
      if (passesNorth) {
        if (left <= west && west < right) isInside = !isInside;
      } else if (turnOf(left, leftLat, right, rightLat, rises ? east : west, south) <= 0) {
        return true;
      }
    }
  }
  return isInside;
}
