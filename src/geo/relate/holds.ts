import type { Edge } from "../edge/edge.ts";
import { convexRingHolds } from "../overlay/convex.ts";
import { NO_POLYGON, type Run } from "./edge-index.ts";
import { edgeStretches } from "./edge-stretches.ts";
import type { IndexedShape } from "./indexed-shape.ts";

/** Degrees (0.1 µm). Where three edges meet in a point, rounding can leave a sliver this narrow. */
const SLIVER = 1e-12;

/** Whether every point of `inner` is in `outer`. Both are closed; the empty shape is held by nothing. */
export function holds(outer: IndexedShape, inner: IndexedShape): boolean {
  const { box } = inner.shape;
  if (!box) return false;
  if (outer.convex && inner.convex) return convexRingHolds(outer.convex, inner.convex);
  const boxClass = outer.classify(box);
  if (boxClass !== "unsure") return boxClass === "inside";
  const doubtful: Run[] = [];
  for (const run of inner.index.runs.items) {
    if (outer.classify(run) === "inside") continue;
    if (!holdsVertices(outer, run)) return false;
    doubtful.push(run);
  }
  const hasSurface = inner.region.borders.length > 0;
  const lines = doubtful.filter((run) => run.polygon === NO_POLYGON || !hasSurface);
  return (
    lines.every((run) => inner.index.edgesIn(run).every((edge) => holdsEdge(outer, edge))) &&
    holdsSurface(outer, inner)
  );
}

/** The same for the polygons of `inner` alone. */
export function holdsSurface(outer: IndexedShape, inner: IndexedShape): boolean {
  if (outer.convex && inner.convex) return convexRingHolds(outer.convex, inner.convex);
  const { borders } = inner.region;
  if (borders.length === 0) return true;
  return outer.region.outside(borders, inner.windows).every(({ west, east }) => east - west < SLIVER);
}

function holdsVertices(outer: IndexedShape, { path, start, end }: Run): boolean {
  for (let at = start; at < end; at += 2) if (!outer.covers(path[at], path[at + 1])) return false;
  return true;
}

export function holdsEdge(outer: IndexedShape, edge: Edge): boolean {
  return edgeStretches(edge, outer).every(({ from, to, isCovered }) => isCovered || to - from < SLIVER);
}
