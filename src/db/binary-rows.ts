import pg from "pg";
import { fromMicroseconds, type Instant } from "../time/instant.ts";

/** Reads the value between two offsets. */
type Decoder = (bytes: Buffer, start: number, end: number) => unknown;

export type RowDecoder<Row> = (bytes: Buffer, start: number) => Row;

const { BOOL, FLOAT8, JSON: JSON_TYPE, JSONB, TEXT, TIMESTAMPTZ } = pg.types.builtins;

/** What stands before the fields of a row, in a DataRow and in COPY alike. */
export const FIELD_COUNT_BYTES = 2;
export const POSTGRES_EPOCH_MS = Date.UTC(2000, 0, 1);

function instant(bytes: Buffer, start: number): Instant {
  // 2^32 µs is 4,294,967 ms and 296 µs; in these two parts nothing passes 2^53.
  const high = bytes.readInt32BE(start);
  return fromMicroseconds(POSTGRES_EPOCH_MS + high * 4_294_967, high * 296 + bytes.readUInt32BE(start + 4));
}

const text: Decoder = (bytes, start, end) => bytes.toString(undefined, start, end);
const undecoded: Decoder = (bytes, start, end) => bytes.subarray(start, end);

const DECODERS = new Map<number, Decoder>([
  [BOOL, (bytes, start) => bytes[start] === 1],
  [FLOAT8, (bytes, start) => bytes.readDoubleBE(start)],
  [JSON_TYPE, text],
  [JSONB, (bytes, start, end) => text(bytes, start + 1, end)],
  [TEXT, text],
  [TIMESTAMPTZ, instant],
]);

/**
 * Reads the fields of a DataRow message in the binary format, to the same values as `COLUMN_TYPES`
 * but for the column `asBytes`. Undefined if a column is of a type that it does not know.
 */
export function rowDecoder<Row>(
  fields: Pick<pg.FieldDef, "name" | "dataTypeID">[],
  asBytes: string | undefined,
): RowDecoder<Row> | undefined {
  const names = fields.map(({ name }) => name);
  const decoders = fields.map(({ name, dataTypeID }) =>
    name === asBytes ? undecoded : DECODERS.get(dataTypeID),
  );
  if (decoders.includes(undefined)) return undefined;
  const nulls = { ...Object.fromEntries(names.map((name) => [name, null])) };
  return (bytes, start) => {
    const row: Record<string, unknown> = { ...nulls };
    for (let i = 0, at = start; i < names.length; i++) {
      const length = bytes.readInt32BE(at);
      at += 4;
      if (length < 0) continue;
      row[names[i]] = (decoders[i] as Decoder)(bytes, at, at + length);
      at += length;
    }
    return row as Row;
  };
}
