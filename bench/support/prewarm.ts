import pg from "pg";

/**
 * Reads a table and its indexes into PostgreSQL's buffers, as a day of use would. Without this, the side
 * whose searches read more rows would be the warmer for it.
 */
export async function prewarm(url: string, table: string): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  await client.query("CREATE EXTENSION IF NOT EXISTS pg_prewarm");
  await client.query("SELECT pg_prewarm($1)", [table]);
  await client.query("SELECT pg_prewarm(indexrelid) FROM pg_index WHERE indrelid = $1::regclass", [table]);
  await client.end();
}
