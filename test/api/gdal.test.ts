import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { item, rectangle } from "../support/items.ts";

const hasGdal = spawnSync("ogr2ogr", ["--version"]).status === 0;
if (!hasGdal) process.stderr.write("Skipped the tests with GDAL as a client: install gdal-bin.\n");

describe.runIf(hasGdal)("GDAL", () => {
  const api = useApi();
  const images = Array.from({ length: 45 }, (_, i) =>
    item(
      `tile/${i}`,
      rectangle(i, 0, i + 0.5, 1),
      { datetime: new Date(Date.UTC(2024, 0, 1 + i, 12)).toISOString(), "eo:cloud_cover": i },
      { collection: "tiles" },
    ),
  );
  beforeAll(() => load(api.catalog, images));

  async function read(source, ...options) {
    const env = { ...process.env, NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1" };
    const { stdout } = await promisify(execFile)(
      "ogr2ogr",
      ["-f", "GeoJSON", "/vsistdout/", source, ...options],
      { env },
    );
    return JSON.parse(stdout)
      .features.map(({ properties }) => properties["eo:cloud_cover"])
      .sort((a, b) => a - b);
  }
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

  test("reads a whole collection through OAPIF", async () => {
    expect(await read(`OAPIF:${api.base}`, "tiles")).toEqual(range(0, 44));
  });

  test("filters by box, time, property and id", async () => {
    const layer = `OAPIF:${api.base}/collections/tiles`;
    expect(await read(layer, "-spat", "10.2", "0", "25.2", "1")).toEqual(range(10, 25));
    expect(await read(layer, "-where", `datetime >= '2024-02-10' AND "eo:cloud_cover" < 43`)).toEqual(
      range(40, 42),
    );
    expect(await read(layer, "-where", "datetime <= '2024-01-03T12:00:00Z'")).toEqual(range(0, 2));
    expect(await read(layer, "-where", "id = 'tile/7'")).toEqual([7]);
  });

  test("reads a filtered search", async () => {
    expect(
      await read(
        `${api.base}/search?bbox=0,0,20,1&limit=100&filter=${encodeURIComponent("eo:cloud_cover > 14")}`,
      ),
    ).toEqual(range(15, 20));
  });
});
