import { wrapLongitude } from "../angle.ts";
import { GeometryError } from "../geometry-error.ts";
import type { Path } from "../path.ts";

/**
 * A vertex on the map repeated endlessly east and west, at `lon + 360 * turn`. The two are kept apart so
 * that cutting gives back the very longitude that came in.
 */
export interface Vertex {
  lon: number;
  lat: number;
  turn: number;
}

/** Degrees (1 cm) within which two points count as antipodes. */
const ANTIPODAL = 1e-7;
/** Degrees by which ends may miss opposite meridians, through rounding, and still be joined over the pole. */
const OPPOSITE = 1e-11;

export function unrolledLon({ lon, turn }: Vertex): number {
  return lon + 360 * turn;
}

export function unrolledPath(vertices: readonly Vertex[]): Path {
  const path: number[] = [];
  for (const vertex of vertices) path.push(unrolledLon(vertex), vertex.lat);
  return path;
}

export function isAtPole({ lat }: Vertex): boolean {
  return Math.abs(lat) === 90;
}

/** Unrolls a path. An edge that steps more than 180° goes the short way if `isShort` says so of its offset. */
export function unroll(path: Path, isShort: (at: number) => boolean): Vertex[] {
  const vertices = [{ lon: path[0], lat: path[1], turn: 0 }];
  let turn = 0;
  for (let at = 0; at + 2 < path.length; at += 2) {
    const step = path[at + 2] - path[at];
    if (Math.abs(step) > 180 && isShort(at)) turn -= Math.round(step / 360);
    vertices.push({ lon: path[at + 2], lat: path[at + 3], turn });
  }
  return vertices;
}

/** A rhumb line reaches a pole along the meridian of its other end, and only there changes longitude. */
export function routeRhumbsToPoles(vertices: readonly Vertex[]): Vertex[] {
  const routed = [vertices[0]];
  for (let k = 1; k < vertices.length; k++) {
    const [from, to] = [vertices[k - 1], vertices[k]];
    if (from.lat !== to.lat && unrolledLon(from) !== unrolledLon(to)) {
      if (isAtPole(from) && isAtPole(to)) throw antipodesError(from.lon, from.lat, to.lon, to.lat);
      if (isAtPole(to)) routed.push({ ...from, lat: to.lat });
      if (isAtPole(from)) routed.push({ ...to, lat: from.lat });
    }
    routed.push(to);
  }
  // The longitude given for the pole is no place, and would only widen the box.
  const isOnTheWay = (vertex: Vertex, k: number): boolean =>
    isAtPole(vertex) && routed[k - 1]?.lat === vertex.lat && routed[k + 1]?.lat === vertex.lat;
  return routed.filter((vertex, k) => !isOnTheWay(vertex, k));
}

/** Unrolls great circles or geodesics. One that meets a pole goes up a meridian, along the pole and down. */
export function unrollShortestWays(path: Path, isRing: boolean): Vertex[] {
  const routed: number[] = [];
  for (let at = 0; at + 2 < path.length; at += 2) {
    const [lon1, lat1, lon2, lat2] = [path[at], path[at + 1], path[at + 2], path[at + 3]];
    const offOpposite = 180 - Math.abs(wrapLongitude(lon2 - lon1));
    const [fromPole, toPole] = [Math.abs(lat1) === 90, Math.abs(lat2) === 90];
    if (Math.abs(lat1 + lat2) < ANTIPODAL && (offOpposite < ANTIPODAL || fromPole || toPole)) {
      throw antipodesError(lon1, lat1, lon2, lat2);
    }
    if (fromPole && toPole) continue;
    routed.push(fromPole ? lon2 : lon1, lat1);
    if (!fromPole && !toPole && offOpposite < OPPOSITE) {
      const pole = Math.sign(lat1 + lat2) * 90;
      routed.push(lon1, pole, lon2, pole);
    }
    routed.push(toPole ? lon1 : lon2, lat2);
  }
  if (routed.length === 0) routed.push(path[0], path[1]);
  if (isRing) routed.push(routed[0], routed[1]);
  return withoutRepeats(unroll(routed, () => true));
}

export function withoutRepeats(vertices: readonly Vertex[]): Vertex[] {
  return vertices.filter(
    (vertex, k) =>
      k === 0 || vertex.lat !== vertices[k - 1].lat || unrolledLon(vertex) !== unrolledLon(vertices[k - 1]),
  );
}

function antipodesError(lon1: number, lat1: number, lon2: number, lat2: number): GeometryError {
  return new GeometryError(
    `The edge from [${lon1}, ${lat1}] to [${lon2}, ${lat2}] joins antipodal points, so no one way is the ` +
      "shortest: add a vertex between them.",
  );
}
