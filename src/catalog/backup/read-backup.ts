import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { errorCode } from "../../db/database-error.ts";
import { BackupError, isFileError } from "./backup-error.ts";
import { END_OF_TABLE, FORMAT_VERSION, type Header, NEWLINE, SIGNATURE, trailer } from "./format.ts";

/** Whole rows of one table, in COPY's text format. */
export interface Rows {
  table: Header["tables"][number];
  text: Buffer;
}

const BLOCK_BYTES = 4 << 20;
const CHUNK_BYTES = 256 << 10;

function unzip(file: string): AsyncIterable<Buffer> {
  const source = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  // A failure reaches whoever reads the last stream.
  return pipeline(source, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

function damaged(file: string, sign: string): BackupError {
  return new BackupError(`${file} is damaged (${sign}), so nothing was restored. Use another copy of it.`);
}

/** Whether the file starts as a backup does, whatever follows. */
export async function startsAsBackup(file: string): Promise<boolean> {
  try {
    for await (const chunk of unzip(file)) return chunk.toString("latin1", 0, SIGNATURE.length) === SIGNATURE;
  } catch (error) {
    if (!errorCode(error).startsWith("Z_")) throw error;
  }
  return false;
}

/** The unzipped text in blocks of a few megabytes, each ending where a line does. */
async function* blocksOf(file: string): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let size = 0;
  try {
    if (!(await stat(file)).isFile()) throw new BackupError(`${file} is not a file. Name the backup itself.`);
    if (!(await startsAsBackup(file))) {
      throw new BackupError(
        `${file} is damaged, or is no Swath backup. Restore a file that "swath backup" wrote; items are loaded by "swath ingest", and a dump by pg_restore.`,
      );
    }
    for await (const chunk of unzip(file)) {
      size += chunk.length;
      const end = size < BLOCK_BYTES ? 0 : chunk.lastIndexOf(NEWLINE) + 1;
      if (end > 0) {
        yield Buffer.concat([...held, chunk.subarray(0, end)]);
        held = [];
        size = chunk.length - end;
      }
      held.push(chunk.subarray(end));
    }
  } catch (error) {
    if (errorCode(error).startsWith("Z_")) throw damaged(file, (error as Error).message);
    throw isFileError(error) ? new BackupError(`Cannot read ${file}: ${error.message}.`) : error;
  }
  yield Buffer.concat(held);
}

function parseHeader(file: string, line: string): Header {
  let header: Header;
  try {
    header = JSON.parse(line);
  } catch {
    throw damaged(file, "its first line is not JSON");
  }
  if (header.version > FORMAT_VERSION) {
    throw new BackupError(
      `${file} was written by Swath ${header.swath} in a newer format. Upgrade swath-catalog to restore it.`,
    );
  }
  if (!Array.isArray(header.tables)) throw damaged(file, "it lists no tables");
  return header;
}

/** Where the line that ends a table starts, or -1. */
function findEndOfTable(lines: Buffer): number {
  if (lines.toString("latin1", 0, END_OF_TABLE.length) === END_OF_TABLE) return 0;
  const before = lines.indexOf(`\n${END_OF_TABLE}`);
  return before < 0 ? -1 : before + 1;
}

/** Hands a backup's rows to `take`, and gives its header. The rows count only if this then succeeds. */
export async function readBackup(file: string, take?: (rows: Rows) => Promise<void>): Promise<Header> {
  const hash = createHash("sha256");
  let header: Header | undefined;
  let tablesRead = 0;
  let tail = "";
  for await (let rest of blocksOf(file)) {
    const advance = (length: number): Buffer => {
      const passed = rest.subarray(0, length);
      rest = rest.subarray(length);
      hash.update(passed);
      return passed;
    };
    header ??= parseHeader(file, advance(rest.indexOf(NEWLINE) + 1).toString());
    while (rest.length > 0 && tablesRead < header.tables.length) {
      const end = findEndOfTable(rest);
      const text = advance(end < 0 ? rest.length : end);
      if (text.length > 0) await take?.({ table: header.tables[tablesRead], text });
      if (end < 0) break;
      advance(END_OF_TABLE.length);
      tablesRead++;
    }
    tail += rest.toString();
    if (tail.length > BLOCK_BYTES) break;
  }
  if (!header || tail !== trailer(hash.digest("hex"))) throw damaged(file, "its checksum does not match");
  return header;
}
