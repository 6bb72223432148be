import { writeCsv } from "./output/csv.ts";
import { writeGeoJson, writeNdjson } from "./output/json.ts";
import { writeKml } from "./output/kml.ts";

export interface WriteOptions {
  /** More members for a FeatureCollection. They are read after the last item, so may be filled in late. */
  members?: Record<string, unknown>;
}

type Writer = (items: AsyncIterable<string>, options: WriteOptions) => AsyncIterable<string>;

const WRITERS = {
  geojson: writeGeoJson,
  ndjson: writeNdjson,
  csv: writeCsv,
  kml: writeKml,
} satisfies Record<string, Writer>;

export type TextFormat = keyof typeof WRITERS;
export const TEXT_FORMATS = Object.keys(WRITERS) as TextFormat[];

/** Streams the JSON texts of STAC Items as the text of a file. Runs in a browser too. */
export function writeItems(
  format: TextFormat,
  items: AsyncIterable<string>,
  options: WriteOptions = {},
): AsyncIterable<string> {
  return WRITERS[format](items, options);
}
