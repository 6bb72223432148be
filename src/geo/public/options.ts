import { GeometryError } from "../geometry-error.ts";
import { type ReadOptions, readShape } from "../read-shape.ts";
import { IndexedShape } from "../relate/indexed-shape.ts";
import type { EdgeKind } from "../shape.ts";

export interface PairOptions extends Omit<ReadOptions, "edges"> {
  /** One kind for both geometries, or one for each. */
  edges?: EdgeKind | readonly [EdgeKind, EdgeKind];
}

export function twoKinds(kinds: readonly EdgeKind[]): readonly EdgeKind[] {
  if (Array.isArray(kinds) && kinds.length === 2) return kinds;
  throw new GeometryError(
    `Give two kinds of edge, such as ["geodesic", "lat-lon"], not ${JSON.stringify(kinds)}.`,
  );
}

export function readOne(geometry: unknown, options?: ReadOptions): IndexedShape {
  return new IndexedShape(readShape(geometry, options));
}

export function readPair(a: unknown, b: unknown, options: PairOptions = {}): [IndexedShape, IndexedShape] {
  const { edges } = options;
  const [first, second] = typeof edges === "object" ? twoKinds(edges) : [edges, edges];
  return [readOne(a, { ...options, edges: first }), readOne(b, { ...options, edges: second })];
}
