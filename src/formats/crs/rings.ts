import type { Position } from "geojson";

/** Short enough that no reader takes a step for a crossing of the antimeridian. */
export const MAX_STEP_DEGREES = 90;

/** Twice the plane area of a closed ring; positive when it runs anticlockwise. */
export function signedArea(ring: Position[]): number {
  const [x, y] = ring[0];
  let sum = 0;
  for (let i = 2; i < ring.length; i++) {
    sum += (ring[i - 1][0] - x) * (ring[i][1] - y) - (ring[i][0] - x) * (ring[i - 1][1] - y);
  }
  return sum;
}

/** The direction that RFC 7946 gives an outer ring. */
export const anticlockwise = (ring: Position[]): Position[] =>
  signedArea(ring) < 0 ? ring.toReversed() : ring;

export function closed(ring: Position[]): Position[] {
  const [first, last] = [ring[0], ring[ring.length - 1]];
  return !first || (first[0] === last[0] && first[1] === last[1]) ? ring : [...ring, first];
}

export function boxRing(west: number, south: number, east: number, north: number): Position[] {
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
}

/** The same lat-lon edges, in steps that cannot be taken for crossings of the antimeridian. */
export function withShortSteps(path: Position[]): Position[] {
  const result = path.slice(0, 1);
  for (let index = 1; index < path.length; index++) {
    const [a, b] = [path[index - 1], path[index]];
    const steps = Math.ceil(Math.abs(b[0] - a[0]) / MAX_STEP_DEGREES);
    for (let step = 1; step < steps; step++) {
      result.push([a[0] + ((b[0] - a[0]) * step) / steps, a[1] + ((b[1] - a[1]) * step) / steps]);
    }
    result.push(b);
  }
  return result;
}
