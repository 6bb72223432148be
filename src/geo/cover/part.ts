import { type Box, boxAround } from "../box.ts";
import { LAT_LON } from "../edge/edge-model.ts";
import { type Path, vertexBox } from "../path.ts";
import { EdgeIndex } from "../relate/edge-index.ts";
import type { Rings } from "../shape.ts";
import type { Stroke } from "./cell.ts";

/** One polygon with lat-lon edges, in the form that cuts cells. */
export class Part {
  readonly box: Box;
  readonly strokes: readonly Stroke[];
  readonly #index: EdgeIndex;

  constructor(rings: Rings) {
    this.box = boxAround(rings.map((ring) => vertexBox(ring)));
    this.strokes = rings.flatMap(strokesOf);
    this.#index = new EdgeIndex({ points: [], lines: [], polygons: [rings] }, LAT_LON);
  }

  holds(lon: number, lat: number): boolean {
    return this.#index.covers(lon, lat);
  }
}

/** A lone vertex is a stroke of no length. */
export function strokesOf(path: Path): Stroke[] {
  return Array.from({ length: Math.max(1, path.length / 2 - 1) }, (_, k) => ({
    x0: path[2 * k],
    y0: path[2 * k + 1],
    x1: path[2 * k + 2] ?? path[0],
    y1: path[2 * k + 3] ?? path[1],
  }));
}
