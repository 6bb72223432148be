import { addVertex, type Path } from "../path.ts";
import type { Region } from "./region.ts";
import type { Border } from "./sweep.ts";

/** A border travelled with the region on its left: westwards on the north side, eastwards on the south. */
interface Leg {
  readonly border: Border;
  readonly ends: End[];
  next?: Leg;
}

/** One end of a leg. */
interface End {
  readonly leg: Leg;
  readonly lon: number;
  lat: number;
  /** Whether the leg lies east of this end. */
  readonly isWestEnd: boolean;
  /** Degrees of latitude gained for each degree of longitude travelled away from this end. */
  readonly slope: number;
}

/** A computed crossing is off by up to this many degrees of longitude, or of latitude. */
const ROUNDING = 2e-13;

/** The vertices, from west to east, to put between the ends of a border. */
export type Filler = (border: Border) => [lon: number, lat: number][];

/** Joins a region's borders, along meridians, into rings that touch themselves nowhere. */
export function linkBorders(region: Region, fill: Filler): Path[] {
  const legs = region.map(legOf);
  const ends = legs.flatMap((leg) => leg.ends).sort((a, b) => a.lon - b.lon || a.lat - b.lat);
  for (let start = 0, end = 0; start < ends.length; start = end) {
    while (end < ends.length && ends[end].lon === ends[start].lon) end++;
    joinEnds(ends.slice(start, end));
  }
  const unused = new Set(legs);
  const rings: Path[] = [];
  for (const first of unused) {
    const walk: number[] = [];
    for (let leg: Leg | undefined = first; leg && unused.delete(leg); leg = leg.next) {
      const [west, east] = leg.ends;
      const vertices = [[west.lon, west.lat], ...fill(leg.border), [east.lon, east.lat]];
      for (const [lon, lat] of leg.border.weight > 0 ? vertices.reverse() : vertices)
        addVertex(walk, lon, lat);
    }
    addVertex(walk, walk[0], walk[1]);
    for (const ring of splitAtRepeats(walk)) rings.push(ring);
  }
  return rings;
}

function legOf(border: Border): Leg {
  const { edge, west, east } = border;
  const leg: Leg = { border, ends: [] };
  for (const lon of [west, east]) {
    const lat = edge.latitudeAt(lon);
    const isWestEnd = lon === west;
    const step = Math.min(1e-6, edge.east - edge.west);
    const slope = edge.isStraight
      ? ((isWestEnd ? 1 : -1) * (edge.eastLat - edge.westLat)) / (edge.east - edge.west)
      : (edge.latitudeAt(isWestEnd ? lon + step : lon - step) - lat) / step;
    leg.ends.push({ leg, lon, lat, isWestEnd, slope });
  }
  return leg;
}

/**
 * Each end on a meridian changes whether its west and east sides differ, and where they do the meridian is
 * boundary. So the ends, from south to north, join in pairs. Each arrival waits for a departure or the other
 * way round, so that rings close even if rounding has upset the order.
 */
function joinEnds(ends: End[]): void {
  mergeRoundedEnds(ends);
  const waiting: End[] = [];
  for (const end of ends.length > 2 ? northwards(ends) : ends) {
    const last = waiting.at(-1);
    if (!last || arrives(last) === arrives(end)) {
      waiting.push(end);
      continue;
    }
    waiting.pop();
    if (arrives(end)) end.leg.next = last.leg;
    else last.leg.next = end.leg;
  }
}

function arrives({ isWestEnd, leg }: End): boolean {
  return isWestEnd === leg.border.weight > 0;
}

/** At a shared vertex, leaving the region comes before entering it: pieces that only touch stay apart. */
function northwards(ends: readonly End[]): End[] {
  const sorted = ends.toSorted((a, b) => b.lat - a.lat || b.slope - a.slope);
  const west = sorted.filter((end) => !end.isWestEnd);
  const east = sorted.filter((end) => end.isWestEnd);
  return ends.map(() => {
    const [a, b] = [west.at(-1), east.at(-1)];
    const isWestFirst = !b || (a && (a.lat < b.lat || (a.lat === b.lat && a.leg.border.weight > 0)));
    return (isWestFirst ? west : east).pop() as End;
  });
}

/** Two edges differ slightly in latitude at their rounded crossing. The better known latitude serves both. */
function mergeRoundedEnds(ends: readonly End[]): void {
  const doubt = ({ lon, slope, leg }: End): number =>
    lon === leg.border.edge.west || lon === leg.border.edge.east ? 0 : ROUNDING * (1 + Math.abs(slope));
  for (let start = 0, end = 1; start < ends.length; start = end++) {
    let best = ends[start];
    for (; end < ends.length && ends[end].lat - best.lat <= doubt(ends[end]) + doubt(best); end++) {
      if (doubt(ends[end]) < doubt(best)) best = ends[end];
    }
    for (let k = start; k < end; k++) ends[k].lat = best.lat;
  }
}

/** A closed walk as rings: each return to a vertex closes one. */
function splitAtRepeats(walk: Path): Path[] {
  const rings: Path[] = [];
  const open: number[] = [];
  const offsets = new Map<number, Map<number, number>>();
  for (let at = 0; at < walk.length; at += 2) {
    const [lon, lat] = [walk[at], walk[at + 1]];
    const onMeridian = offsets.get(lon) ?? new Map<number, number>();
    offsets.set(lon, onMeridian);
    const seenAt = onMeridian.get(lat);
    if (seenAt !== undefined && open[seenAt] === lon && open[seenAt + 1] === lat) {
      rings.push(open.splice(seenAt).concat(lon, lat));
    }
    onMeridian.set(lat, open.length);
    open.push(lon, lat);
  }
  return rings.filter((ring) => ring.length >= 8);
}
