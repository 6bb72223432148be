import type { Position } from "geojson";
import { type Box, emptyBox, growBox, pointBox } from "../../src/geo/box.ts";
import type { Plane } from "./planes.ts";

export interface Projected {
  path: Path2D;
  /** On the plane: west and east are x, south and north are y. */
  bounds: Box;
}

/** Projects each list of lines once. The canvas then moves and scales the paths. */
export function pathsOn(plane: Plane): (lines: Position[][] | Position[][][]) => Projected {
  const known = new WeakMap<object, Projected>();
  return (lines) => {
    const cached = known.get(lines);
    if (cached) return cached;
    const [path, bounds] = [new Path2D(), emptyBox()];
    const isNested = Array.isArray(lines[0]?.[0]?.[0]);
    for (const line of (isNested ? lines.flat() : lines) as Position[][]) {
      for (const [i, place] of line.entries()) {
        const point = plane.project(place);
        path[i === 0 ? "moveTo" : "lineTo"](...point);
        growBox(bounds, pointBox(...point));
      }
    }
    known.set(lines, { path, bounds });
    return { path, bounds };
  };
}
