import pg from "pg";

/** Runs SQL as an outside client would, on a connection of its own, and gives the rows. */
export async function runSql(url, text, values = undefined) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export function withDatabaseName(url, name) {
  return Object.assign(new URL(url), { pathname: `/${name}` }).href;
}
