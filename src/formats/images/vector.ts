import { readLayers } from "../areas/read-layers.ts";
import type { Source } from "../input/source.ts";
import type { ReadOptions } from "../read-options.ts";
import type { SourceRecord } from "../source-record.ts";
import { FeatureReader } from "../table/feature-reader.ts";

/** What the KML converter adds for drawing. */
const STYLING = /^(?:stroke|fill|icon|label|style)(?:$|-|Url|Hash|MapHash)/;

function attributes(properties: Record<string, unknown> | null): Record<string, unknown> {
  const { timespan, ...rest } = properties ?? {};
  const entries = Object.entries({ ...rest, ...(timespan as object) });
  return Object.fromEntries(
    entries.filter(([name, value]) => !STYLING.test(name) && value !== null && value !== ""),
  );
}

/** A scene list as a shapefile or KML: each feature is an image. */
export async function* read(source: Source, options: ReadOptions): AsyncGenerator<SourceRecord[]> {
  const reader = new FeatureReader(source.name, options);
  for (const { features, crs } of await readLayers(source, options)) {
    yield await reader.read(
      features.map(({ geometry, properties }) => {
        const feature = { type: "Feature", geometry, properties: attributes(properties) };
        return { feature, crs, raw: { source: source.name, text: JSON.stringify(feature) } };
      }),
    );
  }
}
