import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { EmbeddedServer } from "../../src/db/embedded/embedded-server.ts";
import { openCatalog } from "../../src/index.ts";
import { postmasterOf, until } from "../ops/support/processes.ts";
import { startServer, startSwath, swath, useFolder } from "../support/cli.ts";
import { item } from "../support/items.ts";
import { runSql } from "../support/sql.ts";

const path = useFolder();
// Its parent is private, which matters to root: PostgreSQL runs as another user.
const dataDir = path('it\'s a "catalog" $HOME; 🛰 é', "-data");
const run = (...args) => swath([...args, "--data-dir", dataDir]);
const inFolder = (...parts) => [dataDir, ...parts].join("/");

/** Opens a catalog, checks that it has the first test's images, and lets `use` have it. */
async function withCatalog(use = async () => {}, folder = dataDir) {
  const catalog = await openCatalog({ dataDir: folder });
  try {
    const { features } = await catalog.search({ ids: ["a", "b", "c"], sortby: "id" });
    expect(features.map(({ id }) => id)).toEqual(["a", "b", "c"]);
    return await use(catalog, catalog.connections.primary.url);
  } finally {
    await catalog.close();
  }
}

beforeAll(async () => {
  // The first command of all is killed while it makes the database.
  const first = startSwath(["db", "migrate", "--data-dir", dataDir]);
  await until(() => existsSync(dataDir) && readdirSync(dataDir).some((name) => name.includes("unfinished")));
  first.child.kill("SIGKILL");
  await first.ended;

  const loads = ["a", "b", "c"].map((id) =>
    swath(["ingest", "-", "--data-dir", dataDir], { input: JSON.stringify(item(id)) }),
  );
  for (const { code, stderr } of await Promise.all(loads)) expect(code, stderr).toBe(0);
});

afterEach(async () => {
  const leftRunning = postmasterOf(dataDir);
  if (leftRunning) process.kill(leftRunning, "SIGINT");
  expect(leftRunning).toBeUndefined();
});

describe("the embedded server", () => {
  test("is made once by commands that start together, with nothing left of an attempt before", async () => {
    await withCatalog();
    expect(readdirSync(dataDir).filter((name) => name.includes("unfinished"))).toEqual([]);
  });

  test("answers only this machine, and only with its generated password", () =>
    withCatalog(async (_catalog, url) => {
      const [settings] = await runSql(
        url,
        `SELECT current_setting('listen_addresses') AS addresses, current_setting('unix_socket_directories') AS sockets,
           (SELECT array_agg(DISTINCT address || ' ' || auth_method) FROM pg_hba_file_rules) AS rules,
           current_setting('fsync') AS fsync, current_setting('synchronous_commit') AS commit,
           (SELECT source FROM pg_settings WHERE name = 'effective_cache_size') AS tuning`,
      );
      expect(settings).toEqual({
        addresses: "127.0.0.1",
        sockets: "",
        rules: ["127.0.0.1 scram-sha-256"],
        fsync: "on",
        commit: "on",
        tuning: "configuration file",
      });
      expect(new URL(url).password).toMatch(/^[0-9a-f]{48}$/);
      const mistyped = Object.assign(new URL(url), { password: "swath" }).href;
      await expect(runSql(mistyped, "SELECT 1")).rejects.toThrow(/password authentication failed/);
      expect([dataDir, inFolder("password")].map((file) => statSync(file).mode & 0o077)).toEqual([0, 0]);
    }));

  test("outlives the command that started it, and stops with the last", async () => {
    const server = await startServer(["--data-dir", dataDir]);
    const pid = postmasterOf(dataDir);
    await withCatalog(async (catalog) => {
      expect(await new EmbeddedServer(dataDir).stop()).toBe(2);
      expect((await server.stop()).code).toBe(0);
      await catalog.ping();
      expect(postmasterOf(dataDir)).toBe(pid);
    });
  });

  test("stays up from `db url` to `db stop`, at the same address each time that it can", async () => {
    const url = (await run("db", "url")).stdout.trim();
    await withCatalog();
    expect(await runSql(url, "SELECT id FROM ImageDescr WHERE id = 'a'")).toEqual([{ id: "a" }]);
    expect((await run("db", "stop")).stderr).toBe("The database is stopped.\n");
    await withCatalog((_catalog, again) => expect(again).toBe(url));

    const squatter = createServer().listen(Number(new URL(url).port), "127.0.0.1");
    await once(squatter, "listening");
    await withCatalog((_catalog, moved) => expect(moved).not.toBe(url)).finally(() => squatter.close());
  });

  test("stops when a program ends without closing its catalog", async () => {
    const program = `const { openCatalog } = await import("./dist/src/index.js");
      await openCatalog({ dataDir: process.argv[1] }); throw new Error("unforeseen")`;
    const { stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", program, dataDir]);
    expect(String(stderr)).toMatch(/Error: unforeseen/);
    await until(() => !postmasterOf(dataDir));
  });
});

describe("the embedded server recovers by itself", () => {
  test("from a command that was killed", async () => {
    const server = await startServer(["--data-dir", dataDir]);
    server.child.kill("SIGKILL");
    await server.ended;
    await withCatalog();
  });

  test("from being killed, under a catalog that is open, with what was committed", () =>
    withCatalog(async (catalog) => {
      await catalog.ingest([item("last")]);
      const pid = postmasterOf(dataDir);
      process.kill(pid, "SIGKILL");
      await until(() =>
        catalog.ping().then(
          () => (postmasterOf(dataDir) ?? pid) !== pid,
          () => false,
        ),
      );
      expect((await catalog.search({ ids: ["last"] })).features).toHaveLength(1);
    }));

  test("from the crash of one of its processes", () =>
    withCatalog(async (_catalog, url) => {
      const [{ pid }] = await runSql(
        url,
        "SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'",
      );
      process.kill(pid, "SIGKILL");
      await until(() => readFileSync(inFolder("postgres.log"), "utf8").includes("reinitializing"));
      await withCatalog();
    }));

  test("from locks that are empty, or name a process that is someone else by now", async () => {
    const bystander = spawn("sleep", ["60"]);
    for (const lock of ["", `${bystander.pid}\n${dataDir}\n1\n1\n\n127.0.0.1\n1 1\nready   \n`]) {
      writeFileSync(inFolder("postgres", "postmaster.pid"), lock);
      for (const folder of ["lock", "users"])
        writeFileSync(inFolder(folder, `${bystander.pid}-1-1-0000abcd`), "");
      await withCatalog();
    }
    bystander.kill("SIGTERM");
    expect(await once(bystander, "exit")).toEqual([null, "SIGTERM"]);
  });

  test("in a copy, taken while it ran and with its owner and modes lost, and leaves the original alone", () =>
    withCatalog(async (original, url) => {
      execFileSync("cp", ["-R", dataDir, path("copy")]);
      execFileSync("chmod", ["-R", "go+rX", path("copy")]);
      await withCatalog((copy) => copy.ingest([item("only-in-the-copy")]), path("copy"));
      expect(postmasterOf(path("copy"))).toBeUndefined();
      expect(await runSql(url, "SELECT FROM ImageDescr WHERE id = 'only-in-the-copy'")).toEqual([]);
      await original.ping();
    }));
});

describe("the embedded server refuses", () => {
  test("a data folder of another major version, by name and with the way forward", async () => {
    const file = inFolder("postgres", "PG_VERSION");
    const version = readFileSync(file, "utf8");
    writeFileSync(file, "12\n");
    const { code, stderr } = await run("search").finally(() => writeFileSync(file, version));
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /^error: .*made by PostgreSQL 12.*embeds PostgreSQL \d+.*swath backup.*swath restore/,
    );
  });

  test("a damaged data folder, without changing its password", async () => {
    renameSync(inFolder("postgres", "PG_VERSION"), path("aside"));
    await expect(withCatalog()).rejects.toThrow(/is damaged/);
    renameSync(path("aside"), inFolder("postgres", "PG_VERSION"));
    await withCatalog();
  });

  test("a file, or a folder whose own files it would replace", async () => {
    mkdirSync(path("home"));
    writeFileSync(path("home", "password"), "mine");
    await expect(openCatalog({ dataDir: path("home") })).rejects.toThrow(/would replace its "password"/);
    await expect(openCatalog({ dataDir: path("home", "password") })).rejects.toThrow(/Cannot keep a catalog/);
    expect(await new EmbeddedServer(path("home")).stop()).toBe(0);
    expect(readdirSync(path("home"))).toEqual(["password"]);
  });
});
