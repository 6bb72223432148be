import { createHash } from "node:crypto";
import { sql } from "kysely";
import type { Database } from "../db/database.ts";
import { resolveProperty } from "../filter/property.ts";
import { CatalogError, quote } from "./errors.ts";
import { readName } from "./ingest/read-document.ts";
import { recordChange } from "./record-change.ts";

/** The properties that have an index that filters can use. */
export async function indexedProperties(database: Database): Promise<string[]> {
  const { rows } = await sql<{ expression: string }>`
    SELECT pg_get_indexdef(indexrelid, 1, false) AS expression
    FROM pg_index WHERE indrelid = 'ImageDescr'::regclass AND indisvalid ORDER BY 1`.execute(database.kysely);
  return rows.flatMap(
    ({ expression }) =>
      /^\(*properties -> '(.*)'::text\)*$/s.exec(expression)?.[1].replaceAll("''", "'") ?? [],
  );
}

function describeIndex(property: string) {
  const { key, json } = resolveProperty(readName("The property's name", property));
  if (key === undefined) {
    throw new CatalogError(
      `${quote(property)} cannot be given an index: id, collection, datetime and geometry have one, and a nested value takes none.`,
    );
  }
  const digest = createHash("sha256").update(key).digest("hex").slice(0, 8);
  return {
    key,
    json: sql.raw(json.compile().sql),
    name: sql.id(`imagedescr_by_${key.replace(/\W+/g, "_").slice(0, 32).toLowerCase()}_${digest}`),
  };
}

/** Indexes a property, without stopping searches or loads. */
export async function indexProperty(database: Database, property: string): Promise<void> {
  const { key, json, name } = describeIndex(property);
  if ((await indexedProperties(database)).includes(key)) return;
  // An attempt that was cut short leaves an invalid index behind.
  await sql`DROP INDEX CONCURRENTLY IF EXISTS ${name}`.execute(database.kysely);
  await sql`CREATE INDEX CONCURRENTLY ${name} ON ImageDescr (${json})`.execute(database.kysely);
  await sql`ANALYZE ImageDescr`.execute(database.kysely);
  await recordChange(database);
}

export async function dropPropertyIndex(database: Database, property: string): Promise<void> {
  await sql`DROP INDEX CONCURRENTLY IF EXISTS ${describeIndex(property).name}`.execute(database.kysely);
  await recordChange(database);
}
