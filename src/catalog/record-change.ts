import { sql } from "kysely";
import type { Database } from "../db/database.ts";

/** Moves `Timestamps` on. Called after a commit, so that no writer holds its one row for long. */
export async function recordChange(database: Database): Promise<void> {
  await sql`SELECT swath_touch()`.execute(database.kysely);
}
