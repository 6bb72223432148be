import { type RawBuilder, sql } from "kysely";
import type { Box } from "../../geo/box.ts";
import { hull } from "./grid.ts";
import type { Search } from "./search.ts";

export type Condition = RawBuilder<boolean>;

/** Degrees by which a box may miss a bound for rounding, or for a circle's being drawn as a polygon. */
const SLACK = 1e-6;

export function all(conditions: Condition[]): Condition {
  return conditions.length === 0 ? sql`true` : sql`${sql.join(conditions, sql` AND `)}`;
}

export function any(conditions: Condition[]): Condition {
  return conditions.length === 0 ? sql`false` : sql`(${sql.join(conditions, sql` OR `)})`;
}

/** The closed form of the paper's test, for a query box that does not cross the antimeridian. */
function meetsBox({ west, south, east, north }: Box): Condition {
  return sql`(lat_s <= ${north} AND lat_n >= ${south} AND CASE WHEN lon_w > lon_e
    THEN lon_w <= ${east} OR lon_e >= ${west} ELSE lon_w <= ${east} AND lon_e >= ${west} END)`;
}

/** That an image's box lies inside this one, which proves that the image meets it. */
export function insideBox({ west, south, east, north }: Box): Condition {
  const longitudes =
    west <= east
      ? west === -180 && east === 180
        ? sql`true`
        : sql`lon_w <= lon_e AND lon_w >= ${west} AND lon_e <= ${east}`
      : sql`CASE WHEN lon_w > lon_e THEN lon_w >= ${west} AND lon_e <= ${east} ELSE lon_w >= ${west} OR lon_e <= ${east} END`;
  return sql`(lat_s >= ${south} AND lat_n <= ${north} AND ${longitudes})`;
}

/** What the boxes alone prove about `contains` and `within`. */
function relationConditions({ area, relation }: Search, boxes: Box[]): Condition[] {
  if (relation === "contains" && area?.shape.box) {
    const { south, north } = area.shape.box;
    return [sql`lat_s <= ${south + SLACK} AND lat_n >= ${north - SLACK}`];
  }
  if (relation === "within" && boxes.length > 0) {
    const { south, north } = boxes.reduce(hull);
    return [sql`lat_s >= ${south - SLACK} AND lat_n <= ${north + SLACK}`];
  }
  return [];
}

/** Everything that SQL can tell about a match, apart from how to find it in an index. */
export function conditionsOf(search: Search, boxes: Box[] | undefined): Condition[] {
  const { collections, ids, interval, filter } = search;
  const conditions: Condition[] = [];
  if (boxes) conditions.push(any(boxes.map(meetsBox)), ...relationConditions(search, boxes));
  // Plain equality lets `imagedescr_by_collection` give its rows in order.
  if (collections?.length === 1) conditions.push(sql`collection = ${collections[0]}`);
  else if (collections) conditions.push(sql`collection = ANY(${collections}::text[])`);
  if (ids) conditions.push(sql`id = ANY(${ids}::text[])`);
  if (interval?.start) conditions.push(sql`coalesce(end_datetime, datetime) >= ${interval.start}`);
  if (interval?.end) conditions.push(sql`coalesce(start_datetime, datetime) <= ${interval.end}`);
  if (filter) conditions.push(filter.where);
  return conditions;
}
