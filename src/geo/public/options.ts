import { type ReadOptions, readShape } from "../read-shape.ts";
import { IndexedShape } from "../relate/indexed-shape.ts";
import type { EdgeKind } from "../shape.ts";

export interface PairOptions extends Omit<ReadOptions, "edges"> {
  /** One kind for both geometries, or one for each. */
  edges?: EdgeKind | readonly [EdgeKind, EdgeKind];
}

export function readOne(geometry: unknown, options?: ReadOptions): IndexedShape {
  return new IndexedShape(readShape(geometry, options));
}

export function readPair(a: unknown, b: unknown, options: PairOptions = {}): [IndexedShape, IndexedShape] {
  const [first, second] = Array.isArray(options.edges) ? options.edges : [options.edges, options.edges];
  return [readOne(a, { ...options, edges: first }), readOne(b, { ...options, edges: second })];
}
