import type { EdgeModel } from "../edge/edge-model.ts";
import { addVertex, type Path } from "../path.ts";
import type { Vertex } from "./unroll.ts";

/** A stretch of a path within one copy of the map, in that copy's own longitudes. */
export interface Arc {
  turn: number;
  path: number[];
}

type Segment = [turn: number, lon1: number, lat1: number, lon2: number, lat2: number];

/** The same place with its longitude in [-180, 180). */
function normalise({ lon, lat, turn }: Vertex): Vertex {
  const extra = lon >= 180 ? (lon >= 540 ? 2 : 1) : lon < -180 ? -1 : 0;
  return { lon: lon - 360 * extra, lat, turn: turn + extra };
}

/** An edge in pieces, one for each copy of the map. An edge along the antimeridian comes out at -180. */
function segmentsOf(from: Vertex, to: Vertex, model: EdgeModel): Segment[] {
  const isWestward = to.turn < from.turn || (to.turn === from.turn && to.lon < from.lon);
  if (isWestward) {
    const eastward = segmentsOf(to, from, model).reverse();
    return eastward.map(([turn, lon1, lat1, lon2, lat2]) => [turn, lon2, lat2, lon1, lat1]);
  }
  const segments: Segment[] = [];
  let { lon, lat } = from;
  for (let turn = from.turn; turn < to.turn; turn++) {
    const edge = model.edge(from.lon, from.lat, to.lon + 360 * (to.turn - from.turn), to.lat);
    const isLast = turn + 1 === to.turn && to.lon === -180;
    const cutLat = isLast ? to.lat : edge.latitudeAt(180 + 360 * (turn - from.turn));
    segments.push([turn, lon, lat, 180, cutLat]);
    if (isLast) return segments;
    [lon, lat] = [-180, cutLat];
  }
  segments.push([to.turn, lon, lat, to.lon, to.lat]);
  return segments;
}

function allSegments(vertices: readonly Vertex[], model: EdgeModel): Segment[] {
  const normal = vertices.map(normalise);
  return normal.slice(1).flatMap((to, k) => segmentsOf(normal[k], to, model));
}

/** A line in pieces that lie within ±180. */
export function cutLine(vertices: readonly Vertex[], model: EdgeModel): Path[] {
  const paths: number[][] = [];
  let side = vertices[0].lon;
  for (let [, lon1, lat1, lon2, lat2] of allSegments(vertices, model)) {
    if (lon1 === -180 && lon2 === -180 && side === 180) lon1 = lon2 = 180;
    if (paths.length === 0 || lon1 !== side) paths.push([lon1, lat1]);
    addVertex(paths[paths.length - 1], lon2, lat2);
    side = lon2;
  }
  return paths;
}

/**
 * A ring in arcs that start and end on the antimeridian, less its edges along that meridian. A ring that
 * never touches it comes out as one closed arc.
 */
export function cutRing(vertices: readonly Vertex[], model: EdgeModel): Arc[] {
  const arcs: Arc[] = [];
  for (const [turn, lon1, lat1, lon2, lat2] of allSegments(vertices, model)) {
    if (lon1 === -180 && lon2 === -180) continue;
    if (arcs.length === 0 || Math.abs(lon1) === 180) arcs.push({ turn, path: [lon1, lat1] });
    addVertex(arcs[arcs.length - 1].path, lon2, lat2);
  }
  if (arcs.length < 2 || Math.abs(arcs[0].path[0]) === 180) return arcs;
  const last = arcs[arcs.length - 1];
  last.path = last.path.concat(arcs[0].path.slice(2));
  return arcs.slice(1);
}
