// A user's program, compiled as for a browser: with none of Node's types.
import type { Polygon } from "geojson";
import { area, intersects } from "swath-catalog/geo";

const octant: Polygon = {
  type: "Polygon",
  coordinates: [
    [
      [0, 0],
      [90, 0],
      [0, 90],
      [0, 0],
    ],
  ],
};
const steradians: number = area(octant, { edges: "great-circle", ellipsoid: { a: 1, f: 0 } });
if (Math.abs(steradians - Math.PI / 2) > 1e-9) throw new Error(`An octant is not ${steradians}.`);
if (!intersects(octant, { type: "Point", coordinates: [10, 10] })) throw new Error("A point was missed.");

export function mistake(): void {
  // @ts-expect-error
  area(octant, { edges: "straight" });
}
