import { clamp } from "../angle.ts";
import { padBox } from "../box.ts";
import type { Edge } from "../edge/edge.ts";
import { edgeOrder } from "../edge/edge-order.ts";
import { sideOf, TOUCHING } from "../edge/side-of.ts";
import type { IndexedShape } from "./indexed-shape.ts";

/** Part of an edge, between two longitudes or, along a meridian, two latitudes. */
export interface Stretch {
  from: number;
  to: number;
  isCovered: boolean;
}

/** An edge divided where it enters and leaves a closed shape. */
export function edgeStretches(edge: Edge, shape: IndexedShape): Stretch[] {
  return edge.west === edge.east ? meridianStretches(edge, shape) : eastwardStretches(edge, shape);
}

function meridianStretches({ west: lon, south, north }: Edge, shape: IndexedShape): Stretch[] {
  const cuts: number[] = [];
  for (const side of Math.abs(lon) === 180 ? [-180, 180] : [lon]) {
    for (const other of shape.index.edgesMeeting({ west: side, south, east: side, north })) {
      if (other.west === other.east) cuts.push(other.south, other.north);
      else cuts.push(other.latitudeAt(side));
    }
  }
  return divide(south, north, cuts).map(([from, to]) => ({
    from,
    to,
    isCovered: shape.covers(lon, (from + to) / 2),
  }));
}

function eastwardStretches(edge: Edge, shape: IndexedShape): Stretch[] {
  const cuts: number[] = [];
  const shared: Edge[] = [];
  const cutIfNear = (lon: number, lat: number): void => {
    if (lon <= edge.west || lon >= edge.east) return;
    if (Math.abs(edge.latitudeAt(lon) - lat) <= 2 * TOUCHING || sideOf(edge, lon, lat) === 0) cuts.push(lon);
  };
  for (const other of shape.index.edgesMeeting(padBox(edge, TOUCHING))) {
    if (other.west === other.east) cuts.push(other.west);
    if (Math.max(edge.west, other.west) >= Math.min(edge.east, other.east)) continue;
    const { side, crossings } = edgeOrder(edge, other);
    if (side === 0) shared.push(other);
    cuts.push(...crossings);
    cutIfNear(other.west, other.westLat);
    cutIfNear(other.east, other.eastLat);
  }
  // A rounded midpoint would fall to one side of a shared edge, so those are looked up instead.
  shared.sort((a, b) => b.west - a.west);
  let sharedUpTo = -Infinity;
  return divide(edge.west, edge.east, cuts).map(([from, to]) => {
    const lon = (from + to) / 2;
    for (let next = shared.at(-1); next && next.west <= lon; shared.pop(), next = shared.at(-1)) {
      sharedUpTo = Math.max(sharedUpTo, next.east);
    }
    return { from, to, isCovered: lon <= sharedUpTo || shape.covers(lon, edge.latitudeAt(lon)) };
  });
}

function divide(start: number, end: number, cuts: readonly number[]): [from: number, to: number][] {
  const stops = [...new Set([start, end, ...cuts.map((cut) => clamp(cut, start, end))])].sort(
    (a, b) => a - b,
  );
  return stops.slice(1).map((to, k) => [stops[k], to]);
}
