import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { Database } from "./database.ts";
import { errorCode, SetupError } from "./database-error.ts";
import { missingScript } from "./migrate.ts";

const STARTING_UP = "57P03";
const PATIENCE_MS = 60_000;
const RETRY_MS = 200;

/** A URL without its user and password. */
function placeOf({ url }: Database): string {
  return url.replace(/^[^/]*\/\/(.*@)?/, "").replace(/\?.*/, "");
}

/** Makes the first connection, at which any failure is one of the URL or the server. */
export async function reach(database: Database, deadline = Date.now() + PATIENCE_MS): Promise<void> {
  try {
    await database.withConnection(async () => {});
  } catch (cause) {
    if (cause instanceof SetupError) throw cause;
    if (errorCode(cause) === STARTING_UP && Date.now() < deadline) {
      await sleep(RETRY_MS);
      return reach(database, deadline);
    }
    const reason = (cause as Error).message || errorCode(cause);
    throw new SetupError(
      `Cannot use the database at ${placeOf(database)}: ${reason}. Check the URL, and that the server is running.`,
      { cause },
    );
  }
}

async function awaitSchema(client: pg.PoolClient, place: string, deadline: number): Promise<void> {
  const missing = await missingScript(client);
  if (!missing) return;
  const lack = `The database at ${place} lacks the ${missing.kind} ${missing.name}`;
  const { rows } = await client.query("SELECT pg_is_in_recovery() AS follows");
  if (!rows[0].follows) {
    throw new SetupError(
      `${lack}, and is no replica. Set DATABASE_READ_URL to a streaming replica of the catalog.`,
    );
  }
  if (Date.now() >= deadline) {
    throw new SetupError(
      `${lack}. Check that this replica follows the catalog's primary, and let it catch up.`,
    );
  }
  await sleep(RETRY_MS);
  return awaitSchema(client, place, deadline);
}

/** Waits until a replica answers and has the schema, which the primary may have got only a moment ago. */
export async function reachReplica(url: string, deadline = Date.now() + PATIENCE_MS): Promise<void> {
  const replica = new Database(url);
  try {
    await reach(replica, deadline);
    await replica.withConnection((client) => awaitSchema(client, placeOf(replica), deadline));
  } finally {
    await replica.close();
  }
}
