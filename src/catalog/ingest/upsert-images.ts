import { type Kysely, sql } from "kysely";
import { IMAGE_COLUMNS, type ImageTable, type Tables } from "../../db/tables.ts";
import { byKey, type ImageKey, keyOf } from "../image-key.ts";

const NAMES = sql.join(IMAGE_COLUMNS.map(([name]) => sql.ref(name)));

// json has no equality, and jsonb's would not see 1 become 1.0.
const contents = (table: string) =>
  sql.join(
    IMAGE_COLUMNS.map(([name, type]) =>
      sql.raw(`${table}.${name}${type.startsWith("json") ? "::text" : ""}`),
    ),
  );

const REPLACE_IF_CHANGED = sql`UPDATE SET ${sql.join(
  IMAGE_COLUMNS.filter(([name]) => name !== "id" && name !== "collection").map(([name]) =>
    sql.raw(`${name} = excluded.${name}`),
  ),
)} WHERE (${contents("ImageDescr")}) IS DISTINCT FROM (${contents("excluded")})`;

/** Inserts rows, replacing or keeping those that exist, and gives the keys of the rows written. */
export async function upsertImages(
  database: Kysely<Tables>,
  rows: ImageTable[],
  existing: "replace" | "keep",
): Promise<Set<string>> {
  const sorted = rows.toSorted(byKey);
  // An array a column keeps the statement the same size for any number of rows.
  const arrays = IMAGE_COLUMNS.map(([name]) => {
    const values = sorted.map((row) => row[name]);
    return sql`${values}::text[]`;
  });
  const typed = sql.join(IMAGE_COLUMNS.map(([name, type]) => sql.raw(`${name}::${type}`)));
  const written = await sql<ImageKey>`
    INSERT INTO ImageDescr (${NAMES})
    SELECT ${typed} FROM unnest(${sql.join(arrays)}) AS given (${NAMES})
    ON CONFLICT (id, collection) DO ${existing === "replace" ? REPLACE_IF_CHANGED : sql`NOTHING`}
    RETURNING id, collection`.execute(database);
  return new Set(written.rows.map(keyOf));
}
