import { type Box, pointBox, splitBox } from "../box.ts";
import { BoxIndex } from "../box-index.ts";
import type { Edge } from "../edge/edge.ts";
import { sideOf } from "../edge/side-of.ts";
import { EdgeIndex } from "../relate/edge-index.ts";
import type { Shape } from "../shape.ts";
import { grownBox, withWrapped } from "./slivers.ts";

/** Where a point is: well inside a footprint, within reach of its outline on either side, or clear of it. */
export type Placing = "deep" | "rim" | "clear";

/** A point, with the square around it that an outline must enter to be within reach. */
export interface Spot {
  readonly lon: number;
  readonly lat: number;
  readonly squares: readonly Box[];
}

export function spotAt(lon: number, lat: number, reach: number): Spot {
  return { lon, lat, squares: withWrapped(grownBox(pointBox(lon, lat), reach)) };
}

/** A candidate of a cover. */
export class Footprint {
  readonly index: number;
  readonly shape: Shape;
  /** None crosses the antimeridian. */
  readonly boxes: readonly Box[];
  #edges: EdgeIndex | undefined;

  constructor(shape: Shape, index: number) {
    this.index = index;
    this.shape = shape;
    this.boxes = shape.box ? splitBox(shape.box) : [];
  }

  /** Goes by the true edges, whatever their kind. */
  place({ lon, lat, squares }: Spot): Placing {
    this.#edges ??= new EdgeIndex(this.shape, this.shape.model);
    for (const square of squares)
      if (this.#edges.someEdge(square, (edge) => enters(edge, square))) return "rim";
    return this.#edges.covers(lon, lat) ? "deep" : "clear";
  }
}

/** Finds footprints by their boxes. */
export class FootprintIndex {
  readonly all: readonly Footprint[];
  readonly #boxes: BoxIndex<Box & { footprint: Footprint }>;

  constructor(shapes: readonly Shape[]) {
    this.all = shapes.map((shape, index) => new Footprint(shape, index));
    this.#boxes = new BoxIndex(
      this.all.flatMap((footprint) => footprint.boxes.map((box) => ({ ...box, footprint }))),
    );
  }

  /** In the order of their indexes. */
  near(boxes: readonly Box[]): Footprint[] {
    const found = new Set<Footprint>();
    for (const box of boxes) for (const { footprint } of this.#boxes.search(box)) found.add(footprint);
    return [...found].sort((a, b) => a.index - b.index);
  }
}

/** For an edge whose box meets the square: whether the square's corners are not all on one side of it. */
function enters(edge: Edge, square: Box): boolean {
  if (edge.west === edge.east) return true;
  const [west, east] = [Math.max(square.west, edge.west), Math.min(square.east, edge.east)];
  const passesNorth = sideOf(edge, west, square.north) < 0 && sideOf(edge, east, square.north) < 0;
  return !passesNorth && !(sideOf(edge, west, square.south) > 0 && sideOf(edge, east, square.south) > 0);
}
