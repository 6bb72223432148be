import { type RawBuilder, sql } from "kysely";
import type { Box } from "../../geo/box.ts";
import { fromMilliseconds } from "../../time/instant.ts";
import { all, type Condition } from "./conditions.ts";
import { hull, tick } from "./grid.ts";
import type { Step, Window } from "./planner.ts";
import type { Probe } from "./probes.ts";
import type { Search } from "./search.ts";

/** Rows of `ImageDescr`, selected in the terms of one of its indexes. */
export interface Path {
  rows: RawBuilder<unknown>;
  /** Whether PostgreSQL may read them in order from a time index. */
  ordered: boolean;
}

/** The same value, but of no use to an index: it keeps the planner on the index that a path is for. */
export const OPAQUE_DATETIME = sql.raw("(datetime + interval '0')");

const CELL = sql.raw("swath_cell(lat_n, lat_s, lon_w, lon_e)");
const WEST = sql.raw("swath_west_tick(lon_w, lon_e)");
const EAST = sql.raw("swath_east_tick(lon_w, lon_e)");
const SIDES = ["west", "south", "east", "north"] as const;

function within(value: RawBuilder<unknown>, { from, to }: Window): Condition {
  const first = from === -Infinity ? "-infinity" : fromMilliseconds(from);
  const last = to === Infinity ? "infinity" : fromMilliseconds(to).replace("000Z", "999Z");
  return sql`${value} BETWEEN ${first}::timestamptz AND ${last}::timestamptz`;
}

function meetsTicks([west, south, east, north]: RawBuilder<unknown>[]): Condition {
  return sql`swath_tick(lat_s) <= ${north} AND swath_tick(lat_n) >= ${south} AND ${WEST} <= ${east} AND ${EAST} >= ${west}`;
}

function ticksOf(boxes: Box[]): RawBuilder<unknown>[] {
  const box = boxes.reduce(hull);
  return SIDES.map((side) => sql`${tick(box[side])}::smallint`);
}

function probing(probes: Probe[], match: Condition, time: Condition): RawBuilder<unknown> {
  const column = (name: string, type: string, value: (probe: Probe) => number) =>
    sql`unnest(${`{${probes.map(value)}}`}::${sql.raw(`${type}[]) AS ${name}`)}`;
  const columns = [
    column("first_cell", "integer", ({ first }) => first),
    column("last_cell", "integer", ({ last }) => last),
    ...SIDES.map((side) => column(side, "smallint", ({ box }) => tick(box[side]))),
  ];
  return sql`SELECT ImageDescr.* FROM (SELECT ${sql.join(columns)}) AS probe
    JOIN ImageDescr ON ${match} AND ${time} AND ${meetsTicks(SIDES.map((side) => sql.raw(side)))}`;
}

function briefImages({ boxes, probes }: Step, window: Window): Path {
  const time = within(sql`datetime`, window);
  if (!probes) {
    const bounded = window.from > -Infinity || window.to < Infinity;
    const conditions = [...(bounded ? [time] : []), ...(boxes ? [meetsTicks(ticksOf(boxes))] : [])];
    return { rows: sql`SELECT * FROM ImageDescr WHERE ${all(conditions)}`, ordered: true };
  }
  const branches = [
    ...(probes.cells.length > 0 ? [probing(probes.cells, sql`${CELL} = first_cell`, time)] : []),
    ...(probes.runs.length > 0
      ? [probing(probes.runs, sql`${CELL} BETWEEN first_cell AND last_cell`, time)]
      : []),
  ];
  return { rows: sql.join(branches, sql` UNION ALL `), ordered: false };
}

/** The images whose span reaches the times asked for although their `datetime` is far from them. */
function longLastingImages({ interval }: Search, { window, brief, boxes }: Step): Path {
  const conditions: Condition[] = [
    sql`(datetime - start_datetime > interval '1 hour' OR end_datetime - datetime > interval '1 hour')`,
    sql`tstzrange(start_datetime, end_datetime, '[]') && tstzrange(${interval?.start ?? null}, ${interval?.end ?? null}, '[]')`,
    within(OPAQUE_DATETIME, window),
    sql`NOT ${within(OPAQUE_DATETIME, brief)}`,
  ];
  if (boxes) {
    const [west, south, east, north] = ticksOf(boxes);
    conditions.push(sql`box(point(${WEST}, swath_tick(lat_s)), point(${EAST}, swath_tick(lat_n)))
      && box(point(${west}, ${south}), point(${east}, ${north}))`);
  }
  return { rows: sql`SELECT * FROM ImageDescr WHERE ${all(conditions)}`, ordered: false };
}

/** Paths that between them hold each of a step's candidates once. */
export function pathsOf(search: Search, step: Step): Path[] {
  const { window, brief } = step;
  const both = { from: Math.max(window.from, brief.from), to: Math.min(window.to, brief.to) };
  const reachesBeyond = window.from < brief.from || window.to > brief.to;
  return [briefImages(step, both), ...(reachesBeyond ? [longLastingImages(search, step)] : [])];
}
