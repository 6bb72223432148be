import { geoJsonCrs } from "../crs/placer.ts";
import { UnrelatedFileError } from "../format-error.ts";
import { decodeTextStream } from "../input/decode-text.ts";
import { jsonPieces } from "../input/json-pieces.ts";
import type { JsonPiece } from "../input/json-splitter.ts";
import type { Source } from "../input/source.ts";
import type { ReadOptions } from "../read-options.ts";
import type { SourceRecord } from "../source-record.ts";
import type { FeatureReader, PlainFeature } from "../table/feature-reader.ts";

type Json = Record<string, unknown>;
/** "other" is JSON of another sort; "broken" does not parse. The catalog says what is wrong with both. */
type Kind = "stac" | "feature" | "catalog" | "other" | "broken";

const STAC_MEMBERS = ["assets", "links", "collection", "stac_extensions"];
const NOT_IMAGES = {
  catalog: "it is a STAC Catalog, which holds only links; ingest it by its path or URL to follow them",
  other: "it is JSON, but not STAC Items, STAC Collections or GeoJSON features",
};

/** Settles nearly every record of a large file without parsing it. */
const isSurelyItem = (text: string): boolean => text.includes('stac_version"') && text.includes('Feature"');

function parse(text: string): Json | undefined {
  try {
    return Object(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function kindOf(json: Json | undefined): Kind {
  if (!json) return "broken";
  if (json.type === "Collection" || ("extent" in json && "id" in json && !("geometry" in json)))
    return "stac";
  if (json.type !== "Feature" && !("geometry" in json)) {
    return json.type === "Catalog" || ("stac_version" in json && !("properties" in json))
      ? "catalog"
      : "other";
  }
  const properties = Object(json.properties);
  const hasTime = "datetime" in properties || "start_datetime" in properties;
  return "stac_version" in json || (hasTime && STAC_MEMBERS.some((name) => name in json))
    ? "stac"
    : "feature";
}

/** STAC Items and Collections, which pass as they were written, and plain GeoJSON features. */
export async function* read(source: Source, options: ReadOptions): AsyncGenerator<SourceRecord[]> {
  let features: FeatureReader | undefined;
  let hasStac = false;
  let isFirstBatch = true;
  let envelope: { text: string | undefined; crs?: string | undefined } = { text: undefined };
  const crsAround = ({ envelope: text }: JsonPiece): string | undefined => {
    if (text !== envelope.text) envelope = { text, crs: geoJsonCrs(parse(text ?? "")) };
    return envelope.crs;
  };

  for await (const pieces of jsonPieces(decodeTextStream(source.head, source.bytes, options))) {
    const records: SourceRecord[] = [];
    const plain = new Map<number, PlainFeature>();
    const strangers: (keyof typeof NOT_IMAGES)[] = [];
    for (const piece of pieces) {
      const raw: SourceRecord = { source: source.name, line: piece.line, text: piece.text };
      const json = isSurelyItem(raw.text) ? null : parse(raw.text);
      const kind = json === null ? "stac" : kindOf(json);
      if (kind === "stac") hasStac = true;
      else if (kind === "feature")
        plain.set(records.length, { feature: json as never, crs: geoJsonCrs(json) ?? crsAround(piece), raw });
      else if (kind !== "broken") {
        strangers.push(kind);
        raw.problem = NOT_IMAGES[kind];
      }
      records.push(raw);
    }
    if (isFirstBatch && strangers.length > 0 && strangers.length === pieces.length) {
      throw new UnrelatedFileError(NOT_IMAGES[strangers[0]]);
    }
    isFirstBatch &&= pieces.length === 0;

    if (plain.size > 0) {
      features ??= new (await import("../table/feature-reader.ts")).FeatureReader(source.name, options);
      const converted = await features.read([...plain.values()], !hasStac);
      for (const [order, index] of [...plain.keys()].entries()) records[index] = converted[order];
    }
    yield records;
  }
}
