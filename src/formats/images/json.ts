import { decodeTextStream } from "../input/decode-text.ts";
import { jsonPieces } from "../input/json-pieces.ts";
import type { Source } from "../input/source.ts";
import type { ReadOptions } from "../read-options.ts";
import type { SourceRecord } from "../source-record.ts";

/** STAC Items and Collections, as JSON or NDJSON. */
export async function* read(source: Source, options: ReadOptions): AsyncGenerator<SourceRecord[]> {
  for await (const pieces of jsonPieces(decodeTextStream(source.head, source.bytes, options))) {
    yield pieces.map(({ text, line }) => ({ source: source.name, line, text }));
  }
}
