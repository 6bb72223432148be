import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { FeatureCollection, Geometry } from "geojson";
import { feature } from "topojson-client";
import { readShape } from "../../src/geo/read-shape.ts";
import { toGeoJson } from "../../src/geo/to-geojson.ts";
import type { SearchRequest } from "../../src/index.ts";
import { items } from "../workload.ts";
import type { Search } from "./compare.ts";
import { searchesOfKind } from "./draw.ts";

/** From Natural Earth at 1:50m, cut at the antimeridian so that PostGIS reads it rightly too. */
function country(name: string): Geometry {
  const atlas = JSON.parse(
    readFileSync(createRequire(import.meta.url).resolve("world-atlas/countries-50m.json"), "utf8"),
  );
  const { features } = feature(atlas, atlas.objects.countries) as unknown as FeatureCollection;
  const { geometry } = features.filter(({ properties }) => properties?.name === name)[0];
  return toGeoJson(readShape(geometry, { antimeridian: "shortest" }));
}

/** Searches that catalogs tend to be slow at, `each` of every kind. */
export function cliffSearches(each: number, itemCount: number, seed: number): Search[] {
  const [cities, continents] = ["city", "continent-newest"].map((kind) => searchesOfKind(kind, each, seed));
  const [russia, indonesia] = ["Russia", "Indonesia"].map(country);
  const limit = 100;
  const kinds = (n: number): Record<string, SearchRequest> => {
    const [west, south] = continents[n].bbox as number[];
    const ids = Array.from(
      { length: 20 },
      (_, i) => `tiles-10m-${String(((20 * n + i) * 104_729) % itemCount).padStart(9, "0")}`,
    );
    const line = [
      [Math.min(west, 140), south],
      [Math.min(west, 140) + 40, south + 15],
    ];
    return {
      "oldest first": { ...cities[n], sortby: "datetime" },
      "by cloud cover in a city": { ...cities[n], sortby: "eo:cloud_cover" },
      "one in 10,000 passes": {
        filter: { op: "=", args: [{ property: "eo:cloud_cover" }, ((n * 3701) % 10_000) / 100] },
        limit: 10,
      },
      "rare collection, continent": { ...continents[n], collections: ["granules-1km"] },
      "20 ids": { ids, limit },
      "no area": { limit },
      "long thin diagonal": { intersects: { type: "LineString", coordinates: line }, limit },
      "Russia at 1:50m": { intersects: russia, limit },
      "Indonesia at 1:50m": { intersects: indonesia, limit },
      "polar cap": { bbox: [-180, 70 + (n % 15), 180, 90], limit },
    };
  };
  return Array.from({ length: each }, (_, n) =>
    Object.entries(kinds(n)).map(([kind, body]) => ({ kind, text: JSON.stringify(body) })),
  ).flat();
}

/** More workload items as NDJSON, under ids of their own, with `properties` laid over theirs. */
export function* moreItems(
  prefix: string,
  count: number,
  seed: number,
  properties: (n: number) => object = () => ({}),
): Generator<string> {
  let n = 0;
  for (const item of items(count, seed)) {
    yield `${JSON.stringify({ ...item, id: `${prefix}-${item.id}`, properties: { ...item.properties, ...properties(n++) } })}\n`;
  }
}

export function spanOfDecades(n: number): object {
  const start = new Date(Date.UTC(1980 + (n % 30), 0, 1, 0, 0, n)).toISOString();
  return { datetime: start, start_datetime: start, end_datetime: `${2022 + (n % 10)}-01-01T00:00:00Z` };
}
