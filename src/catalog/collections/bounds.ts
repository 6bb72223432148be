import { type Kysely, type RawBuilder, sql } from "kysely";
import type { Bounds, ImageTable, Tables } from "../../db/tables.ts";

const LOWER = ["south", "west", "west_360", "earliest"] as const;
const UPPER = ["north", "east", "east_360", "latest"] as const;

// A box that straddles a frame's seam fills that frame. `BOUNDS_OF_IMAGES` says the same in SQL.
function boundsOf({
  lat_s,
  lat_n,
  lon_w,
  lon_e,
  datetime,
  start_datetime,
  end_datetime,
}: ImageTable): Bounds {
  const crosses = lon_w !== null && lon_e !== null && lon_w > lon_e;
  const from0 = (lon: number | null): number | null => (lon !== null && lon < 0 ? lon + 360 : lon);
  const holds0 =
    lon_w !== null && lon_e !== null && (crosses ? lon_w < 0 || lon_e >= 0 : lon_w < 0 && lon_e >= 0);
  return {
    south: lat_s,
    north: lat_n,
    west: crosses ? -180 : lon_w,
    east: crosses ? 180 : lon_e,
    west_360: holds0 ? 0 : from0(lon_w),
    east_360: holds0 ? 360 : from0(lon_e),
    earliest: start_datetime ?? datetime,
    latest: end_datetime ?? datetime,
  };
}

const HOLDS_0 = sql`CASE WHEN lon_w > lon_e THEN lon_w < 0 OR lon_e >= 0 ELSE lon_w < 0 AND lon_e >= 0 END`;

/** The select list that sums up rows of `ImageDescr` as `Bounds`. */
export const BOUNDS_OF_IMAGES: RawBuilder<unknown> = sql`
  min(lat_s) AS south,
  max(lat_n) AS north,
  min(CASE WHEN lon_w > lon_e THEN -180 ELSE lon_w END) AS west,
  max(CASE WHEN lon_w > lon_e THEN 180 ELSE lon_e END) AS east,
  min(CASE WHEN ${HOLDS_0} THEN 0 WHEN lon_w < 0 THEN lon_w + 360 ELSE lon_w END) AS west_360,
  max(CASE WHEN ${HOLDS_0} THEN 360 WHEN lon_e < 0 THEN lon_e + 360 ELSE lon_e END) AS east_360,
  min(coalesce(start_datetime, datetime)) AS earliest,
  max(coalesce(end_datetime, datetime)) AS latest`;

function lesser<T extends number | string>(a: T | null, b: T | null): T | null {
  return a === null || (b !== null && b < a) ? b : a;
}

function greater<T extends number | string>(a: T | null, b: T | null): T | null {
  return a === null || (b !== null && b > a) ? b : a;
}

export function unite(a: Bounds, b: Bounds): Bounds {
  return {
    south: lesser(a.south, b.south),
    north: greater(a.north, b.north),
    west: lesser(a.west, b.west),
    east: greater(a.east, b.east),
    west_360: lesser(a.west_360, b.west_360),
    east_360: greater(a.east_360, b.east_360),
    earliest: lesser(a.earliest, b.earliest),
    latest: greater(a.latest, b.latest),
  };
}

const WIDENED = Object.fromEntries([
  ...LOWER.map((name) => [name, sql.raw(`least(collections.${name}, excluded.${name})`)]),
  ...UPPER.map((name) => [name, sql.raw(`greatest(collections.${name}, excluded.${name})`)]),
]);

/** Widens the bounds kept for an image's collection to hold it. */
export function addBounds(byCollection: Map<string, Bounds>, image: ImageTable): void {
  const sofar = byCollection.get(image.collection);
  byCollection.set(image.collection, sofar ? unite(sofar, boundsOf(image)) : boundsOf(image));
}

/** Makes the collections of these images where they are missing, and widens their bounds to hold them. */
export function growCollections(database: Kysely<Tables>, images: ImageTable[]): Promise<void> {
  const needed = new Map<string, Bounds>();
  for (const image of images) addBounds(needed, image);
  return growCollectionsTo(database, needed);
}

export async function growCollectionsTo(
  database: Kysely<Tables>,
  needed: Map<string, Bounds>,
): Promise<void> {
  await database
    .insertInto("collections")
    .values([...needed.keys()].sort().map((id) => ({ id, ...needed.get(id) })))
    .onConflict((conflict) => conflict.column("id").doUpdateSet(WIDENED))
    .execute();
}

/** Works every collection's bounds out from its images again, which reads them all. */
export async function recomputeBounds(transaction: Kysely<Tables>): Promise<void> {
  const { rows } = await sql<Bounds & { id: string }>`
    SELECT collection AS id, ${BOUNDS_OF_IMAGES} FROM ImageDescr GROUP BY collection ORDER BY collection`.execute(
    transaction,
  );
  for (const { id, ...bounds } of rows) {
    await transaction
      .insertInto("collections")
      .values({ id, ...bounds })
      .onConflict((conflict) => conflict.column("id").doUpdateSet(bounds))
      .execute();
  }
}
