import type { Position } from "geojson";

const EARTH_KM = 6371;
const DAY_SECONDS = 86_400;
const RADIANS = Math.PI / 180;

/** A circular sun-synchronous orbit whose ground track repeats. */
export interface Orbit {
  inclination: number;
  /** The track repeats after this many turns, in this many days. */
  turns: number;
  days: number;
  /** The local solar time, in hours, at which it crosses the equator going north. */
  nodeHour: number;
}

export function periodSeconds({ turns, days }: Orbit): number {
  return (days * DAY_SECONDS) / turns;
}

/**
 * The ground at `rightKm` to the right of the satellite, `seconds` after it crossed the equator going
 * north at midnight UTC. The orbit's plane keeps its angle to the Sun, so the Earth turns under it once a day.
 */
export function groundAt(orbit: Orbit, seconds: number, rightKm: number): Position {
  const along = (2 * Math.PI * seconds) / periodSeconds(orbit);
  const [aside, tilt] = [-rightKm / EARTH_KM, orbit.inclination * RADIANS];
  const [x, y, z] = [Math.cos(aside) * Math.cos(along), Math.cos(aside) * Math.sin(along), Math.sin(aside)];
  const lat = Math.asin(y * Math.sin(tilt) + z * Math.cos(tilt)) / RADIANS;
  const fromNode = Math.atan2(y * Math.cos(tilt) - z * Math.sin(tilt), x) / RADIANS;
  const lon = fromNode + 15 * orbit.nodeHour - (360 * seconds) / DAY_SECONDS;
  return [lon - 360 * Math.round(lon / 360), lat].map((degrees) => Math.round(degrees * 1e4) / 1e4);
}
