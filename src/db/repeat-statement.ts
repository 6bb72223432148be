import type { Duplex } from "node:stream";
import pg from "pg";
import type { RowDecoder } from "./binary-rows.ts";

const [DATA_ROW, READY_FOR_QUERY] = [0x44, 0x5a];
/** A message starts with its type in one byte, then its length in four. */
const HEADER_BYTES = 5;
const FIELD_COUNT_BYTES = 2;

const { prepareValue } = (pg as unknown as { utils: { prepareValue(value: unknown): string } }).utils;

/** Takes the DataRow messages out of a connection's stream until the statement ends. pg gets the rest. */
function divertRows(stream: Duplex, onRow: (bytes: Buffer, start: number) => void): void {
  const [toPg] = stream.listeners("data") as ((chunk: Buffer) => void)[];
  let held: Buffer[] = [];
  let missing = 0;

  /** Reads whole messages from an offset on, and holds what is left. True once the statement has ended. */
  const readFrom = (bytes: Buffer, start: number): boolean => {
    for (let at = start; at < bytes.length; ) {
      const end = at + (at + HEADER_BYTES > bytes.length ? HEADER_BYTES : 1 + bytes.readInt32BE(at + 1));
      if (end > bytes.length) {
        held = [bytes.subarray(at)];
        missing = end - bytes.length;
        return false;
      }
      if (bytes[at] === READY_FOR_QUERY) {
        stream.on("data", toPg).off("data", read);
        toPg(bytes.subarray(at));
        return true;
      }
      if (bytes[at] === DATA_ROW) onRow(bytes, at + HEADER_BYTES + FIELD_COUNT_BYTES);
      else toPg(bytes.subarray(at, end));
      at = end;
    }
    return false;
  };

  const read = (chunk: Buffer): void => {
    let at = 0;
    // Only a message that lies across chunks is copied.
    while (missing > 0 && at < chunk.length) {
      const piece = chunk.subarray(at, at + missing);
      held.push(piece);
      at += piece.length;
      missing -= piece.length;
      if (missing > 0 || !readFrom(Buffer.concat(held), 0)) continue;
      if (at < chunk.length) toPg(chunk.subarray(at));
      return;
    }
    readFrom(chunk, at);
  };
  stream.on("data", read).off("data", toPg);
}

/**
 * Runs a statement that is prepared on this connection, and reads its rows in the binary format.
 * pg would turn every value into a string, and for a page of documents that costs as much as finding them.
 */
export function repeatStatement<Row>(
  client: pg.PoolClient,
  statement: string,
  values: readonly unknown[],
  decode: RowDecoder<Row>,
  onRow: ((row: Row) => void) | undefined,
): Promise<Row[]> {
  return new Promise((resolve, reject) => {
    const rows: Row[] = [];
    client.query({
      submit(connection: pg.Connection): void {
        divertRows(connection.stream, (bytes, start) => {
          const row = decode(bytes, start);
          rows.push(row);
          onRow?.(row);
        });
        connection.stream.cork();
        connection.bind(
          { statement, values: values.map((value) => prepareValue(value)), binary: "true" },
          false,
        );
        connection.execute({}, false);
        connection.sync();
        connection.stream.uncork();
      },
      handleCommandComplete(): void {},
      handleError: reject,
      handleReadyForQuery: (): void => resolve(rows),
    });
  });
}
