// The four kinds of edge from their definitions, sharing no code with src/geo. Each takes the short way.
import { Geodesic } from "./geometries.ts";

const RADIANS = Math.PI / 180;
const { a: RADIUS, f: FLATTENING } = Geodesic.WGS84;
const E = Math.sqrt(FLATTENING * (2 - FLATTENING));

export const minus = (p, q) => p.map((value, k) => value - q[k]);
export const dot = (p, q) => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
export const cross = (p, q) =>
  [0, 1, 2].map((k) => p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3]);
export const unit = (p) => p.map((value) => value / Math.hypot(...p));

/** The direction straight up. */
export function vertical([lon, lat]) {
  const outward = Math.cos(lat * RADIANS);
  return [outward * Math.cos(lon * RADIANS), outward * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}

/** Metres from the Earth's centre. */
export function inSpace(position) {
  const [x, y, z] = vertical(position);
  const radius = RADIUS / Math.sqrt(1 - (E * z) ** 2);
  return [radius * x, radius * y, radius * (1 - E * E) * z];
}

const shortRun = ([from], [to]) => to - from - (Math.abs(to - from) > 180 ? 360 * Math.sign(to - from) : 0);
const stretch = (lat) => E * Math.atanh(E * Math.sin(lat * RADIANS));
const mercator = (lat) => Math.asinh(Math.tan(lat * RADIANS)) - stretch(lat);

function fromMercator(y) {
  let lat = 0;
  for (let step = 0; step < 9; step++) lat = Math.atan(Math.sinh(y + stretch(lat))) / RADIANS;
  return lat;
}

/** By kind: from two ends, the function that gives `[lon, lat]` for a parameter from 0 to 1. */
export const TRUE_CURVES = {
  "lat-lon": (from, to) => (t) => [from[0] + t * shortRun(from, to), from[1] + t * (to[1] - from[1])],
  rhumb: (from, to) => (t) => [
    from[0] + t * shortRun(from, to),
    fromMercator((1 - t) * mercator(from[1]) + t * mercator(to[1])),
  ],
  "great-circle": (from, to) => (t) => {
    const [p, q] = [vertical(from), vertical(to)];
    const [x, y, z] = p.map((value, k) => value + t * (q[k] - value));
    return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
  },
  geodesic: (from, to) => {
    const line = Geodesic.WGS84.InverseLine(from[1], from[0], to[1], to[0]);
    return (t) => {
      const { lon2, lat2 } = line.Position(t * line.s13);
      return [lon2, lat2];
    };
  },
};

/** Metres from a curve to a point close to it, positive on its left. */
export function metresLeftOf(curve, position) {
  const target = inSpace(position);
  const distanceAt = (t) => Math.hypot(...minus(inSpace(curve(t)), target));
  const samples = Array.from({ length: 17 }, (_, k) => k / 16);
  let t = samples.reduce((best, each) => (distanceAt(each) < distanceAt(best) ? each : best));
  let tangent = null;
  for (let step = 0; step < 8; step++) {
    tangent = minus(inSpace(curve(t + 5e-5)), inSpace(curve(t - 5e-5)));
    t += (1e-4 * dot(minus(target, inSpace(curve(t))), tangent)) / dot(tangent, tangent);
  }
  return dot(minus(target, inSpace(curve(t))), unit(cross(vertical(position), tangent)));
}
