import {
  basicIntersection,
  type Crossing,
  type Displacements,
  type LinePair,
  separation,
  slideToward,
} from "./basic-algorithm.ts";
import { KnownIntersections } from "./known-intersections.ts";
import type { SpacingBounds } from "./spacing-bounds.ts";

const QUARTERS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** c(S), section 4: the intersection with the least L1 distance from `centre`. `basic` is b(S). */
export function closestIntersection(
  pair: LinePair,
  bounds: SpacingBounds,
  centre: Displacements,
  basic = basicIntersection,
): Crossing {
  let closest = slideToward(centre, basic(pair, centre));
  if (separation(centre, closest) < bounds.t1) return closest;

  const known = new KnownIntersections(bounds);
  known.add(closest);
  const radius = bounds.t2 / 2;
  for (const [dx, dy] of QUARTERS) {
    const start = { x: centre.x + dx * radius, y: centre.y + dy * radius };
    if (known.excludes(start, radius)) continue;
    const found = slideToward(centre, basic(pair, start));
    if (separation(centre, found) < bounds.t1) return found;
    if (known.add(found) && separation(centre, found) < separation(centre, closest)) closest = found;
  }
  return closest;
}
