import type pg from "pg";
import type { Database } from "../../db/database.ts";

// Local to the transaction, so that they hold through a pooler. They overrule a role's own settings,
// which could round numbers, hide rows or cut a long copy short.
const SETTINGS = {
  // On Citus they must reach the workers too, and ANALYZE cannot follow a write to a local shard.
  "citus.propagate_set_commands": "'local'",
  "citus.enable_local_execution": "off",
  extra_float_digits: "3",
  DateStyle: "ISO",
  IntervalStyle: "postgres",
  row_security: "off",
  statement_timeout: "0",
  idle_in_transaction_session_timeout: "0",
};

/** Runs `work` in one transaction, however long it takes. */
export function longTransaction<T>(
  database: Database,
  mode: string,
  work: (client: pg.PoolClient) => Promise<T>,
): Promise<T> {
  return database.withConnection(async (client) => {
    try {
      const settings = Object.entries(SETTINGS).map(([name, value]) => `SET LOCAL ${name} = ${value};`);
      await client.query(`BEGIN ${mode}; ${settings.join(" ")}`);
      const result = await work(client);
      await client.query("COMMIT");
      return result;
    } catch (error) {
      // A connection in the middle of a COPY takes no ROLLBACK. Closing it has the same effect.
      await client.end();
      throw error;
    }
  });
}
