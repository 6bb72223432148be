import type pg from "pg";
import { packagePath } from "../package/package-root.ts";
import type { Database } from "./database.ts";
import { errorCode, isUnavailable, SetupError } from "./database-error.ts";
import { readSchema, type Schema, type Script, statementsOf } from "./schema-scripts.ts";

/** A row of the ledger: a script, or a release of Swath that has installed some. */
interface Installed {
  kind: Script["kind"] | "release";
  name: string;
  checksum: string;
}

export const MIGRATION_LOCK = 0x53574154;
const OLDEST_POSTGRES = 150000;

/** By SQLSTATE: no privilege, a replica, a name that is taken. */
const ADVICE = new Map([
  ["42501", " Connect as the database's owner, or GRANT CREATE ON SCHEMA public to this role."],
  ["25006", " Connect to the primary; a replica is named by DATABASE_READ_URL."],
  ["42P07", " Give Swath a database or a schema of its own."],
]);

const LEDGER = `
  CREATE TABLE IF NOT EXISTS swath_schema (
    kind text, name text, checksum text NOT NULL, installed timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (kind, name)
  );
  COMMENT ON TABLE swath_schema IS 'The migrations and functions that Swath has installed, and its releases that did so.'`;

async function readLedger(client: pg.PoolClient): Promise<Installed[]> {
  const { rows } = await client.query("SELECT to_regclass('swath_schema') IS NOT NULL AS present");
  return rows[0].present ? (await client.query("SELECT kind, name, checksum FROM swath_schema")).rows : [];
}

function isLater(release: string, than: string): boolean {
  const numbers = (version: string): string => version.split(/[-+]/)[0];
  return numbers(release).localeCompare(numbers(than), "en", { numeric: true }) > 0;
}

function pendingScripts({ release, scripts }: Schema, ledger: Installed[]): Script[] {
  const same = (a: Installed, b: Installed): boolean => a.kind === b.kind && a.name === b.name;
  for (const installed of ledger.filter(({ kind }) => kind === "migration")) {
    const known = scripts.find((script) => same(script, installed));
    if (!known) {
      throw new SetupError(
        `This catalog has the migration ${installed.name}, which this version of Swath does not know. Upgrade swath-catalog to open it.`,
      );
    }
    if (known.checksum !== installed.checksum) {
      throw new SetupError(
        `The migration ${installed.name} differs from the one that built this catalog. Reinstall swath-catalog, or open the catalog with the version that built it.`,
      );
    }
  }
  const pending = scripts.filter(
    (script) => !ledger.some((row) => same(row, script) && row.checksum === script.checksum),
  );
  // Else two releases that share a catalog would take turns to undo each other's functions.
  const later = ledger.find(({ kind, name }) => kind === "release" && isLater(name, release));
  if (later && pending.length > 0) {
    throw new SetupError(
      `This catalog has the ${pending[0].kind} ${pending[0].name} of Swath ${later.name}, and this is Swath ${release}. Upgrade swath-catalog to open it.`,
    );
  }
  return pending;
}

/** The first script of this package that a database lacks, if it lacks any. */
export async function missingScript(client: pg.PoolClient): Promise<Script | undefined> {
  return pendingScripts(readSchema(packagePath()), await readLedger(client))[0];
}

async function checkServer(client: pg.PoolClient): Promise<void> {
  const { rows } = await client.query(
    "SELECT current_setting('server_version_num')::integer AS version, current_setting('server_encoding') AS encoding",
  );
  const [{ version, encoding }] = rows;
  if (version < OLDEST_POSTGRES) {
    throw new SetupError(
      `Swath needs PostgreSQL 15 or later, and this server is ${Math.floor(version / 10000)}.`,
    );
  }
  if (encoding !== "UTF8") {
    throw new SetupError(
      `This database's encoding is ${encoding}. Create one with ENCODING 'UTF8' TEMPLATE template0, and use that.`,
    );
  }
}

async function install(client: pg.PoolClient, label: string, text: string): Promise<void> {
  try {
    for (const statement of statementsOf(text)) await client.query(statement);
  } catch (error) {
    if (isUnavailable(error)) throw error;
    const advice = ADVICE.get(errorCode(error)) ?? "";
    throw new SetupError(
      `Could not install ${label}, so nothing was changed: ${(error as Error).message}.${advice}`,
      {
        cause: error,
      },
    );
  }
}

async function record(client: pg.PoolClient, { kind, name, checksum }: Installed): Promise<void> {
  await client.query(
    `INSERT INTO swath_schema (kind, name, checksum) VALUES ($1, $2, $3)
     ON CONFLICT (kind, name) DO UPDATE SET checksum = excluded.checksum, installed = excluded.installed`,
    [kind, name, checksum],
  );
}

/**
 * Brings the schema up to date in one transaction, and gives the names of what it installed.
 * With nothing to do it only reads, so a role that cannot write can still open a catalog.
 */
export function migrate(database: Database, root: string = packagePath()): Promise<string[]> {
  const schema = readSchema(root);
  return database.withConnection(async (client) => {
    if (pendingScripts(schema, await readLedger(client)).length === 0) return [];
    await checkServer(client);
    await client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
    try {
      // A migration may rewrite a large table, and the process that waits for it waits as long.
      await client.query("SET LOCAL statement_timeout = 0");
      await client.query("SELECT pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
      // Functions may call each other, in whatever order their files come.
      await client.query("SET LOCAL check_function_bodies = off");
      // On Citus, functions and shards that change together must share one connection to each worker.
      await client.query("SET LOCAL citus.multi_shard_modify_mode = sequential");
      await install(client, "the table swath_schema", LEDGER);
      const pending = pendingScripts(schema, await readLedger(client));
      for (const script of pending) {
        await install(client, `the ${script.kind} ${script.name}`, script.text);
        await record(client, script);
      }
      if (pending.length > 0) await record(client, { kind: "release", name: schema.release, checksum: "" });
      await client.query("COMMIT");
      return pending.map(({ name }) => name);
    } catch (error) {
      // If the connection is gone the server has rolled back already, and the first error is the news.
      await client.query("ROLLBACK").catch(() => {});
      throw error;
    }
  });
}
