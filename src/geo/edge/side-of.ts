import { turnOf } from "../planar.ts";
import type { Edge } from "./edge.ts";

/** A point within this many degrees (1 µm) of a curved edge is on it. Curves are computed to about 10 nm. */
export const TOUCHING = 1e-11;

/**
 * 1 if a point lies north of an edge, -1 if south, and 0 if on it; exact if the edge is straight. The point
 * must be within the edge's longitudes.
 */
export function sideOf(edge: Edge, lon: number, lat: number): number {
  if (lat > edge.north + TOUCHING) return 1;
  if (lat < edge.south - TOUCHING) return -1;
  const { west, westLat, east, eastLat } = edge;
  if (west === east) return lat > eastLat ? 1 : lat < westLat ? -1 : 0;
  if (edge.isStraight) return turnOf(west, westLat, east, eastLat, lon, lat);
  const gap = lat - edge.latitudeAt(lon);
  if (Math.abs(gap) <= TOUCHING) return 0;
  // A steep edge may be far off in latitude and yet pass right beside the point.
  const side = Math.sign(gap);
  const rises = eastLat > westLat;
  if (edge.north - edge.south < east - west && Math.abs(gap) > 1e-6) return side;
  const nearer = edge.latitudeAt(lon + (rises === side > 0 ? TOUCHING : -TOUCHING));
  return Math.sign(lat - nearer) === side ? side : 0;
}
