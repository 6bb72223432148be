import { cosDegrees, sinDegrees } from "../angle.ts";
import type { Edge, LonLat } from "./edge.ts";

/** Metres between two nearby points, along the chord of a sphere of the given radius. */
function chordLength([lon1, lat1]: LonLat, [lon2, lat2]: LonLat, radius: number): number {
  const eastward = cosDegrees(lat1) * cosDegrees(lat2) * sinDegrees((lon2 - lon1) / 2) ** 2;
  return 2 * radius * Math.sqrt(sinDegrees((lat2 - lat1) / 2) ** 2 + eastward);
}

/**
 * How far apart two edges with the same ends get, in metres: the greatest distance between their points at
 * the same fraction of the way, among `parts - 1` evenly spaced fractions. This is the paper's measure.
 */
export function separation(a: Edge, b: Edge, parts: number): number {
  let greatest = 0;
  for (let k = 1; k < parts; k++) {
    greatest = Math.max(greatest, chordLength(a.pointAt(k / parts), b.pointAt(k / parts), a.ellipsoid.a));
  }
  return greatest;
}
