import { appendFileSync, cpSync } from "node:fs";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { migrate } from "../../src/db/migrate.ts";
import { openCatalog } from "../../src/index.ts";
import { idsOf, useCatalog } from "../support/catalog.ts";
import { swath, useFolder } from "../support/cli.ts";
import { useDatabase } from "../support/database.ts";
import { item, point } from "../support/items.ts";
import { describeIf } from "./support/needs.ts";
import { answersOf, expectSample, rowsOf, storeSample } from "./support/sample.ts";

const { citusNodes } = inject("postgres");
const distribute = (url, ...flags) => swath(["db", "distribute", "--database-url", url, ...flags]);

const plain = useCatalog({}, { local: true });

test("a database with no Citus is told what it needs, and stays as it was", async () => {
  await storeSample(plain.catalog);
  const { code, stderr } = await distribute(plain.url);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/no Citus.*CREATE EXTENSION citus/)]);
  await expectSample(plain.catalog);
});

describeIf(citusNodes.length > 0, "TEST_DATABASE_URL to name a Citus coordinator")(
  "a catalog on Citus",
  () => {
    const { url, sql, joinCluster } = useDatabase({ local: true });
    const path = useFolder();
    const workers = citusNodes.filter(({ groupid }) => groupid !== 0).length;
    const crowd = Array.from({ length: 3000 }, (_, i) =>
      item(`crowd-${i}`, point(100 + (i % 60), -60 + Math.floor(i / 60)), {
        datetime: "2000-01-01T00:00:00Z",
      }),
    );
    const nearby = { bbox: [110.5, -50.5, 112.5, -49.5] };
    let catalog;

    // The catalog is older than the cluster, and stays open throughout.
    beforeAll(async () => {
      catalog = await openCatalog({ databaseUrl: url });
      await storeSample(catalog);
      await catalog.ingest(crowd);
      await joinCluster();
    });
    afterAll(() => catalog?.close());

    test("is left as it was if Citus refuses it", async () => {
      await sql("CREATE UNIQUE INDEX mine ON ImageDescr (md5(id))");
      const before = await rowsOf(url);
      const { code, stderr } = await distribute(url);
      expect([code, stderr]).toEqual([1, expect.stringMatching(/nothing was changed.*UNIQUE/)]);
      expect(await sql("SELECT FROM pg_dist_partition")).toEqual([]);
      expect(await rowsOf(url)).toEqual(before);
      await sql("DROP INDEX mine");
    });

    test("keeps every row and answer, also for a program that has it open", async () => {
      const state = async () => [await idsOf(catalog, nearby), await answersOf(catalog), await rowsOf(url)];
      const before = await state();
      expect(before[0]).toEqual(["crowd-612", "crowd-611"]);

      const { code, stderr } = await distribute(url);
      expect([code, stderr]).toEqual([
        0,
        expect.stringContaining(`${4 * workers} shards on ${workers} server`),
      ]);
      expect(await state()).toEqual(before);
      expect(await sql("SELECT pg_relation_size('ImageDescr')::integer AS bytes")).toEqual([{ bytes: 0 }]);
    });

    test("can be distributed again, but not silently to another number of shards", async () => {
      expect((await distribute(url)).code).toBe(0);
      const { code, stderr } = await distribute(url, "--shards", "99");
      expect([code, stderr]).toEqual([1, expect.stringContaining("alter_distributed_table")]);
    });

    test("takes a migration, and a changed function, on every shard", async () => {
      for (const name of ["migrations", "sql", "package.json"]) cpSync(name, path(name), { recursive: true });
      appendFileSync(
        path("migrations/9999-future.sql"),
        "ALTER TABLE ImageDescr ADD COLUMN extra integer DEFAULT 7; CREATE INDEX by_extra ON ImageDescr (extra);",
      );
      appendFileSync(
        path("sql/functions/swath_future.sql"),
        "CREATE OR REPLACE FUNCTION swath_future(n integer) RETURNS integer LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN n + 1; END'",
      );
      appendFileSync(path("sql/functions/swath_cell.sql"), "-- Mended.");

      expect(await migrate(catalog.connections.primary, path())).toEqual([
        "swath_cell",
        "9999-future",
        "swath_future",
      ]);
      expect(await sql("SELECT DISTINCT swath_future(extra) AS n FROM ImageDescr")).toEqual([{ n: 8 }]);
      expect(await idsOf(catalog, nearby)).toEqual(["crowd-612", "crowd-611"]);
    });
  },
);
