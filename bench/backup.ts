// Backs a catalog up and restores it, with the time and memory of each, and compares the two catalogs.
//   npx tsx bench/backup.ts [--items 1000000 | --data-dir DIR | --database-url URL]
// A catalog that is named is only read.
import { statSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { sql } from "kysely";
import { type Catalog, openCatalog } from "../src/index.ts";
import { standardSearches } from "./search/draw.ts";
import { CATALOG_FLAGS, withLoadedCatalog } from "./support/loaded-catalog.ts";
import { run, swath } from "./support/processes.ts";
import { printTable } from "./support/timing.ts";

const SEARCHES = standardSearches(100, 1);

/** The number of rows in a table, and a digest of them all that does not depend on their order. */
async function digestOf({ connections }: Catalog, table: string): Promise<{ count: number; digest: string }> {
  const { rows } = await sql<{ count: number; digest: string }>`
    SELECT count(*), sum(hashtextextended(stored::text, 0))::text AS digest
    FROM ${sql.table(table)} AS stored`.execute(connections.primary.kysely);
  return rows[0];
}

async function compare(original: Catalog, copy: Catalog): Promise<void> {
  for (const table of ["imagedescr", "collections"]) {
    const [before, after] = await Promise.all([digestOf(original, table), digestOf(copy, table)]);
    if (!isDeepStrictEqual(before, after)) throw new Error(`The rows of ${table} differ.`);
    console.log(`All ${before.count.toLocaleString("en")} rows of ${table} are the same.`);
  }
  let found = 0;
  for (const { text } of SEARCHES) {
    const body = JSON.parse(text);
    const [before, after] = [await original.searchText(body), await copy.searchText(body)];
    if (!isDeepStrictEqual(before, after)) throw new Error(`The answers differ for ${text}.`);
    found += before.features.length;
  }
  console.log(
    `${SEARCHES.length} searches give the same answers, with ${found.toLocaleString("en")} images in all.`,
  );
}

await withLoadedCatalog(parseArgs({ options: CATALOG_FLAGS }).values, async ({ catalog, url, folder }) => {
  const [file, dataDir] = [join(folder, "backup"), join(folder, "restored")];
  const copy = await openCatalog({ dataDir });
  try {
    const runs = {
      backup: await run(swath("backup", file, "--database-url", url)),
      "restore --check": await run(swath("restore", file, "--check")),
      restore: await run(swath("restore", file, "--data-dir", dataDir)),
    };
    await compare(catalog, copy);
    printTable(
      `A backup of ${(statSync(file).size / 1e6).toFixed(1)} MB`,
      ["", "Seconds", "Peak memory, MB"],
      Object.entries(runs).map(([name, { seconds, megabytes }]) => [name, seconds, megabytes]),
    );
  } finally {
    await copy.close();
  }
});
