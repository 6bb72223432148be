import { beforeAll, expect, test, vi } from "vitest";
import { items, searches } from "../../bench/workload.ts";
import { useCatalog } from "../support/catalog.ts";

const IMAGES = 20_000;
const context = useCatalog({}, { local: true });
beforeAll(() => context.catalog.ingest(items(IMAGES, 1)));

const nodesOf = (plan) => [plan, ...(plan.Plans ?? []).flatMap(nodesOf)];
const rowsSeenBy = (node) =>
  (node["Actual Rows"] + (node["Rows Removed by Filter"] ?? 0)) * node["Actual Loops"];

/** The steps that read the table, in the plans of the statements that a search sends. */
async function scansOf(request) {
  const run = vi.spyOn(context.catalog.connections.reader, "run");
  await context.catalog.search({ ...request, count: false });
  const statements = run.mock.calls.map(([statement]) => statement);
  run.mockRestore();
  const scans = [];
  for (const { sql, parameters } of statements) {
    const [row] = await context.sql(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`, parameters);
    scans.push(
      ...nodesOf(row["QUERY PLAN"][0].Plan).filter((node) => node["Relation Name"] === "imagedescr"),
    );
  }
  return scans;
}

test.each([...searches(16, 2)])(
  "a search of the kind $kind reads a small part of the table",
  async ({ body }) => {
    const scans = await scansOf(body);
    expect(scans.length).toBeGreaterThan(0);
    expect(scans.map((node) => node["Node Type"])).not.toContain("Seq Scan");
    expect(scans.reduce((sum, node) => sum + rowsSeenBy(node), 0)).toBeLessThan(IMAGES / 10);
  },
);

test("the clearest images of a place are found without reading the others", async () => {
  const place = { bbox: [10, 45, 20, 52] };
  const { numberMatched } = await context.catalog.search({ ...place, count: true });
  const scans = await scansOf({ ...place, sortby: "eo:cloud_cover", limit: 5 });
  const ofTable = scans.filter((node) => node["Node Type"] !== "Index Only Scan");
  expect(ofTable.reduce((sum, node) => sum + rowsSeenBy(node), 0)).toBeLessThan(numberMatched / 2);
});

test("a rare cloud cover with no area is not looked for in all of the cell index", async () => {
  const scans = await scansOf({ filter: "eo:cloud_cover = 83.59" });
  expect([...new Set(scans.map((node) => node["Index Name"]))]).toEqual(["imagedescr_by_time"]);
});

test("images that are loaded together and lie near each other share pages", async () => {
  const [{ images, pages }] = await context.sql(`
    SELECT count(*)::int AS images, count(DISTINCT (ctid::text::point)[0])::int AS pages
    FROM images_in_box(0, 40, 30, 55) JOIN (SELECT ctid, id FROM ImageDescr) AS stored USING (id)`);
  expect(images).toBeGreaterThan(100);
  expect(pages).toBeLessThan(images / 2);
});
