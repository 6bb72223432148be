import { sql } from "kysely";
import type { Database } from "./database.ts";

/** Whether `ImageDescr` is spread over a Citus cluster. */
export async function isDistributed({ kysely }: Database): Promise<boolean> {
  const citus = await sql`SELECT FROM pg_extension WHERE extname = 'citus'`.execute(kysely);
  if (citus.rows.length === 0) return false;
  const { rows } = await sql`
    SELECT FROM pg_dist_partition WHERE logicalrelid = 'ImageDescr'::regclass AND partmethod = 'h'`.execute(
    kysely,
  );
  return rows.length > 0;
}
