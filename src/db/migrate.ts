import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type pg from "pg";
import type { Database } from "./database.ts";
import { errorCode, isUnavailable, SetupError } from "./database-error.ts";
import { packagePath } from "./package-root.ts";

/** One file of SQL: a migration, which runs once, or a function, which runs whenever it changes. */
interface Script {
  kind: "migration" | "function";
  name: string;
  text: string;
  checksum: string;
}

type Installed = Omit<Script, "text">;

const MIGRATION_LOCK = 0x53574154;
const OLDEST_POSTGRES = 150000;
const INSUFFICIENT_PRIVILEGE = "42501";

const LEDGER = `
  CREATE TABLE IF NOT EXISTS swath_schema (
    kind text, name text, checksum text NOT NULL, installed timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (kind, name)
  );
  COMMENT ON TABLE swath_schema IS 'The migrations and functions that Swath has installed.'`;

function readScripts(kind: Script["kind"], folder: string): Script[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".sql"))
    .sort()
    .map((file) => {
      const text = readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n");
      return {
        kind,
        name: basename(file, ".sql"),
        text,
        checksum: createHash("sha256").update(text).digest("hex"),
      };
    });
}

/** Every script in the order of installation: a migration follows the functions on its `-- needs:` line. */
function readSchema(root: string): Script[] {
  const functions = readScripts("function", join(root, "sql", "functions"));
  const migrations = readScripts("migration", join(root, "migrations")).flatMap((migration) => {
    const needs = /^-- needs: (.*)$/m.exec(migration.text)?.[1].split(", ") ?? [];
    return [...functions.filter(({ name }) => needs.includes(name)), migration];
  });
  return [...new Set([...migrations, ...functions])];
}

async function readLedger(client: pg.PoolClient): Promise<Installed[]> {
  const { rows } = await client.query("SELECT to_regclass('swath_schema') IS NOT NULL AS present");
  return rows[0].present ? (await client.query("SELECT kind, name, checksum FROM swath_schema")).rows : [];
}

function pendingScripts(schema: Script[], ledger: Installed[]): Script[] {
  const same = (a: Installed, b: Installed): boolean => a.kind === b.kind && a.name === b.name;
  for (const installed of ledger.filter(({ kind }) => kind === "migration")) {
    const known = schema.find((script) => same(script, installed));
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
  return schema.filter(
    (script) => !ledger.some((row) => same(row, script) && row.checksum === script.checksum),
  );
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
    await client.query(text);
  } catch (error) {
    if (isUnavailable(error)) throw error;
    const advice =
      errorCode(error) === INSUFFICIENT_PRIVILEGE
        ? " Connect as the database's owner, or GRANT CREATE ON SCHEMA public to this role."
        : "";
    throw new SetupError(
      `Could not install ${label}, so nothing was changed: ${(error as Error).message}.${advice}`,
      {
        cause: error,
      },
    );
  }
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
      await client.query("SELECT pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
      // Functions may call each other, in whatever order their files come.
      await client.query("SET LOCAL check_function_bodies = off");
      await install(client, "the table swath_schema", LEDGER);
      const pending = pendingScripts(schema, await readLedger(client));
      for (const { kind, name, text, checksum } of pending) {
        await install(client, `the ${kind} ${name}`, text);
        await client.query(
          `INSERT INTO swath_schema (kind, name, checksum) VALUES ($1, $2, $3)
           ON CONFLICT (kind, name) DO UPDATE SET checksum = excluded.checksum, installed = excluded.installed`,
          [kind, name, checksum],
        );
      }
      await client.query("COMMIT");
      return pending.map(({ name }) => name);
    } catch (error) {
      // If the connection is gone the server has rolled back already, and the first error is the news.
      await client.query("ROLLBACK").catch(() => {});
      throw error;
    }
  });
}
