import { orient2d } from "robust-predicates";
import type { Path } from "./path.ts";

/** Exactly 1 if c lies left of the line from a to b on the lat-lon map, -1 if right, and 0 if on it. */
export function turnOf(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  const determinant = orient2d(ax, ay, bx, by, cx, cy);
  return determinant < 0 ? 1 : determinant > 0 ? -1 : 0;
}

/** Whether all vertices lie on one straight line of the map. The first two must differ. */
export function isCollinear(path: Path): boolean {
  for (let at = 4; at < path.length; at += 2) {
    if (turnOf(path[0], path[1], path[2], path[3], path[at], path[at + 1]) !== 0) return false;
  }
  return true;
}

/** 1 for a convex ring that runs anticlockwise on the map, -1 for a clockwise one, and 0 for any other. */
export function convexWinding(ring: Path): number {
  let winding = 0;
  let heading = 0;
  let reversals = 0;
  for (let at = 0, before = ring.length - 4; at + 2 < ring.length; before = at, at += 2) {
    const turn = turnOf(ring[before], ring[before + 1], ring[at], ring[at + 1], ring[at + 2], ring[at + 3]);
    if (turn * winding < 0 || (turn === 0 && doublesBack(ring, before, at))) return 0;
    winding ||= turn;
    // A star also turns one way only, but changes between eastward and westward more than twice.
    const step = Math.sign(ring[at + 2] - ring[at]);
    if (step * heading < 0) reversals++;
    heading = step || heading;
  }
  return reversals <= 2 ? winding : 0;
}

function doublesBack(ring: Path, before: number, at: number): boolean {
  const reverses = (axis: number): boolean =>
    (ring[at + axis] - ring[before + axis]) * (ring[at + 2 + axis] - ring[at + axis]) < 0;
  return reverses(0) || reverses(1);
}
