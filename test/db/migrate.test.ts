import { appendFileSync, cpSync, readdirSync, writeFileSync } from "node:fs";
import { afterAll, beforeEach, expect, test } from "vitest";
import { Database } from "../../src/db/database.ts";
import { migrate } from "../../src/db/migrate.ts";
import { statementsOf } from "../../src/db/schema-scripts.ts";
import { swath, useFolder } from "../support/cli.ts";
import { useDatabase } from "../support/database.ts";

const { url, sql } = useDatabase({ empty: true });
const database = new Database(url);
const path = useFolder();
afterAll(() => database.close());
beforeEach(() => sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public"));

/** A copy of the package's schema as another release, with SQL added to these files. */
function release(version, additions) {
  for (const folder of ["migrations", "sql"]) cpSync(folder, path(version, folder), { recursive: true });
  writeFileSync(path(version, "package.json"), JSON.stringify({ version }));
  for (const [file, text] of Object.entries(additions)) appendFileSync(path(version, file), text);
  return path(version);
}

const objects = () =>
  sql(`SELECT relname AS name, relnatts AS size FROM pg_class WHERE relnamespace = 'public'::regnamespace
       UNION ALL SELECT proname, length(prosrc) FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY 1, 2`);

test("of several that migrate at once, one installs everything and the others nothing", async () => {
  const installed = await Promise.all([1, 2, 3, 4].map(() => migrate(database)));
  const files = readdirSync("migrations").length + readdirSync("sql/functions").length;
  expect(installed.map((names) => names.length).sort()).toEqual([0, 0, 0, files]);
  expect(await sql("SELECT count(*)::integer FROM Timestamps")).toEqual([{ count: 1 }]);
});

test("a script is cut at the semicolons that end statements, and no others", () => {
  const statements = [
    `SELECT 'a;''b' AS "c;", E'\\';' AS e;`,
    "-- it's; a comment\nDO $$ BEGIN PERFORM $x$;$x$; END $$;",
    "/* ; */ SELECT $1, $2, $body$ $$; $body$",
  ];
  expect(statementsOf(statements.join("\n"))).toEqual(statements);
});

test("two processes can migrate at once", async () => {
  const runs = await Promise.all([1, 2].map(() => swath(["db", "migrate", "--database-url", url])));
  expect(runs.map(({ code, stderr }) => `${code} ${stderr.split(" ")[0]}`).sort()).toEqual([
    "0 Installed",
    "0 The",
  ]);
});

test("a failed migration rolls back, with all that came before it, and shows its first error", async () => {
  const faulty = release("90.0.0", {
    "migrations/9998-good.sql": "ALTER TABLE ImageDescr ADD COLUMN extra text; DELETE FROM ImageDescr;",
    "migrations/9999-bad.sql": "CREATE TABLE half (); SELECT first_fault(); SELECT second_fault();",
  });
  const message = /the migration 9999-bad, so nothing was changed: function first_fault\(\) does not exist/;
  await expect(migrate(database, faulty)).rejects.toThrow(message);
  expect(await objects()).toEqual([]);

  await migrate(database);
  await sql("INSERT INTO ImageDescr VALUES (1, 0, 0, 1, 'kept')");
  const before = await objects();
  await expect(migrate(database, faulty)).rejects.toThrow(message);
  expect(await objects()).toEqual(before);
  expect(await sql("SELECT descr FROM ImageDescr")).toEqual([{ descr: "kept" }]);
  expect(await migrate(database)).toEqual([]);
});

test("a migration whose connection is cut leaves nothing, and says why", async () => {
  const cut = release("91.0.0", {
    "migrations/9999-cut.sql": "SELECT pg_terminate_backend(pg_backend_pid())",
  });
  await expect(migrate(database, cut)).rejects.toThrow(/terminating connection/);
  expect(await objects()).toEqual([]);
});

test("an upgrade installs only what is new, and the older program then refuses it by name", async () => {
  await migrate(database);
  const newer = release("92.0.0", { "migrations/9999-future.sql": "CREATE TABLE future ()" });
  expect(await migrate(database, newer)).toEqual(["9999-future"]);
  const { code, stderr } = await swath(["search", "--database-url", url]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: .*9999-future.*Upgrade swath-catalog/)]);
});

test("an older program does not undo a newer one's function", async () => {
  const older = release("0.9.0", {});
  const newer = release("0.10.0", { "sql/functions/swath_touch.sql": "-- Mended." });
  await migrate(database, older);
  expect(await migrate(database, newer)).toEqual(["swath_touch"]);
  await expect(migrate(database, older)).rejects.toThrow(
    /swath_touch of Swath 0\.10\.0, and this is Swath 0\.9\.0/,
  );
});

test("releases with the same schema share a catalog", async () => {
  await migrate(database, release("93.0.0", {}));
  expect(await migrate(database)).toEqual([]);
});

test("a migration that was edited after it ran is refused", async () => {
  await migrate(database);
  const edited = release("94.0.0", { "migrations/0001-catalog.sql": "-- Edited." });
  await expect(migrate(database, edited)).rejects.toThrow(/0001-catalog differs/);
});

test("another program's table of the same name is left alone", async () => {
  await sql("CREATE TABLE collections AS SELECT 'theirs' AS id");
  await expect(migrate(database)).rejects.toThrow(/"collections" already exists.*schema of its own/);
  expect(await objects()).toEqual([{ name: "collections", size: 1 }]);
});
