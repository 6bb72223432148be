import pg from "pg";
import type { RowDecoder } from "./binary-rows.ts";
import type { RowTap } from "./row-tap.ts";

const { prepareValue } = (pg as unknown as { utils: { prepareValue(value: unknown): string | null } }).utils;

// Messages are put together as strings of bytes, which is quicker than pg's own writer.
const int16 = (n: number): string => String.fromCharCode((n >> 8) & 0xff, n & 0xff);
const int32 = (n: number): string =>
  String.fromCharCode(n >>> 24, (n >> 16) & 0xff, (n >> 8) & 0xff, n & 0xff);
const message = (type: string, body: string): string => type + int32(4 + body.length) + body;

const NOT_ASCII = /[^\0-\x7f]/;
const [UNNAMED_PORTAL, ALL_TEXT, ALL_BINARY, NULL] = ["\0", int16(0), int16(1) + int16(1), int32(-1)];
const EXECUTE_AND_SYNC = message("E", UNNAMED_PORTAL + int32(0)) + message("S", "");

function parameter(value: unknown): string {
  const text = typeof value === "number" ? String(value) : prepareValue(value);
  if (text === null) return NULL;
  const bytes = NOT_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
  return int32(bytes.length) + bytes;
}

function bind(statement: string, values: readonly unknown[]): string {
  let body = `${UNNAMED_PORTAL}${statement}\0${ALL_TEXT}${int16(values.length)}`;
  for (const value of values) body += parameter(value);
  return message("B", body + ALL_BINARY);
}

/**
 * Runs a statement that is prepared on this connection, and reads its rows in the binary format.
 * pg would turn every value into a string, and for a page of documents that costs as much as finding them.
 */
export function repeatStatement<Row>(
  client: pg.PoolClient,
  tap: RowTap,
  statement: string,
  values: readonly unknown[],
  decode: RowDecoder<Row>,
  onRow: ((row: Row) => void) | undefined,
): Promise<Row[]> {
  return new Promise((resolve, reject) => {
    const rows: Row[] = [];
    const messages = bind(statement, values) + EXECUTE_AND_SYNC;
    client.query({
      submit({ stream }: pg.Connection): void {
        stream.write(messages, "latin1");
        tap.divert((bytes, start) => {
          const row = decode(bytes, start);
          rows.push(row);
          onRow?.(row);
        });
      },
      handleCommandComplete(): void {},
      handleError: reject,
      handleReadyForQuery: (): void => resolve(rows),
    });
  });
}
