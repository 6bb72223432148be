import { once } from "node:events";
import type pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { type Instant, toMilliseconds } from "../time/instant.ts";
import { POSTGRES_EPOCH_MS } from "./binary-rows.ts";
import { IMAGE_COLUMNS, type ImageTable } from "./tables.ts";

const HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const JSONB_VERSION = 1;
// Lengths, numbers and times together take less than this in a row.
const FIXED_BYTES = 256;
const MOST_BYTES_A_CHARACTER = 3;

/** Each writes one value at an offset, and gives the offset after it. */
const ENCODERS = {
  float8: (out: Buffer, at: number, value: number): number => out.writeDoubleBE(value, at),
  text: (out: Buffer, at: number, value: string): number => at + out.write(value, at),
  json: (out: Buffer, at: number, value: string): number => at + out.write(value, at),
  jsonb: (out: Buffer, at: number, value: string): number =>
    out.writeUInt8(JSONB_VERSION, at) + out.write(value, at + 1),
  timestamptz: (out: Buffer, at: number, value: Instant): number =>
    out.writeBigInt64BE(
      BigInt(toMilliseconds(value) - POSTGRES_EPOCH_MS) * 1000n + BigInt(value.slice(23, 26)),
      at,
    ),
};

const FIELDS = IMAGE_COLUMNS.map(([name, type]) => ({
  name,
  encode: ENCODERS[type] as (out: Buffer, at: number, value: unknown) => number,
}));

const STATEMENT = `COPY ImageDescr (${FIELDS.map(({ name }) => name).join(", ")}) FROM STDIN (FORMAT binary)`;

/** The number of characters in a row's texts. */
export function rowLength(row: ImageTable): number {
  const { descr, id, collection, footprint, source_geometry, properties, links, document } = row;
  let length = 0;
  for (const text of [descr, id, collection, footprint, source_geometry, properties, links, document]) {
    length += text?.length ?? 0;
  }
  return length;
}

/** Fresh memory costs as much to map and to collect as to fill, so each connection keeps its buffer. */
const buffers = new WeakMap<pg.PoolClient, Buffer>();

function bufferFor(client: pg.PoolClient, rows: ImageTable[]): Buffer {
  const room = rows.reduce(
    (sum, row) => sum + FIXED_BYTES + MOST_BYTES_A_CHARACTER * rowLength(row),
    FIXED_BYTES,
  );
  const kept = buffers.get(client);
  if (kept && kept.length >= room) return kept;
  const buffer = Buffer.allocUnsafe(Math.ceil(1.25 * room));
  buffers.set(client, buffer);
  return buffer;
}

function encodeRows(rows: ImageTable[], out: Buffer): Buffer {
  let at = HEADER.copy(out);
  for (const row of rows) {
    at = out.writeInt16BE(FIELDS.length, at);
    for (const { name, encode } of FIELDS) {
      const value = row[name];
      const end = value === null ? at + 4 : encode(out, at + 4, value);
      out.writeInt32BE(value === null ? -1 : end - at - 4, at);
      at = end;
    }
  }
  return out.subarray(0, out.writeInt16BE(-1, at));
}

/** Inserts all of the rows or none. The binary format needs no escaping here and no parsing there. */
export async function copyImages(client: pg.PoolClient, rows: ImageTable[]): Promise<void> {
  const data = encodeRows(rows, bufferFor(client, rows));
  const stream = client.query(copyFrom(STATEMENT));
  await once(stream.end(data), "finish");
}
