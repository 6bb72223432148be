import { writeCsv } from "../../src/formats/output/csv.ts";
import { writeGeoJson } from "../../src/formats/output/json.ts";
import { writeKml } from "../../src/formats/output/kml.ts";
import { nextToken, request } from "../api/client.ts";
import type { Found, Item } from "../api/types.ts";
import { edgesOf } from "../search/image.ts";
import type { Results } from "../search/results.ts";

export const FORMATS = {
  GeoJSON: { type: "application/geo+json", write: writeGeoJson },
  CSV: { type: "text/csv", write: writeCsv },
  KML: { type: "application/vnd.google-earth.kml+xml", write: writeKml },
};

export type Format = keyof typeof FORMATS;

const PAGE_SIZE = 1000;

/** Away from its collection, an item must itself say that its edges are curved. */
function toText(item: Item): string {
  const edges = edgesOf(item) ?? "lat-lon";
  const properties = edges === "lat-lon" ? item.properties : { ...item.properties, "swath:edges": edges };
  return JSON.stringify({ ...item, properties });
}

async function* everyMatch(
  { asked, images, next }: Results,
  signal: AbortSignal,
  onProgress: (count: number) => void,
): AsyncGenerator<string> {
  yield* images.map(({ item }) => toText(item));
  for (let token = next, count = images.length; token; ) {
    onProgress(count);
    const page = await request<Found>(asked.path, { ...asked.body, limit: PAGE_SIZE, token }, signal);
    yield* page.features.map(toText);
    count += page.features.length;
    token = nextToken(page);
  }
}

/** Saves all the matches, also those that are not listed yet. */
export async function download(
  results: Results,
  format: Format,
  signal: AbortSignal,
  onProgress: (count: number) => void,
): Promise<void> {
  const { type, write } = FORMATS[format];
  const members = Object.fromEntries(
    Object.entries(results.answer).filter(([name]) => name.startsWith("swath:")),
  );
  const parts: string[] = [];
  for await (const part of write(everyMatch(results, signal, onProgress), { members })) parts.push(part);

  const href = URL.createObjectURL(new Blob(parts, { type }));
  const name = `swath-${results.asked.path.slice(1)}.${format.toLowerCase()}`;
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Nothing tells when the browser has read it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
