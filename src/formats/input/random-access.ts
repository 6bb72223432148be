import { open } from "node:fs/promises";
import { FormatError } from "../format-error.ts";
import type { Source } from "./source.ts";

/** The most that is held in memory of a piped or packed file whose reader has to seek. */
const MAX_HELD_BYTES = 512 * 1024 * 1024;

export interface RandomAccess {
  byteLength: number;
  /** Stops at the end of the file. */
  slice(start: number, end?: number): Promise<ArrayBuffer>;
  close(): Promise<void>;
}

export async function readAll(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Buffer> {
  const held: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > limit)
      throw new FormatError(`it is, or expands to, more than the limit of ${limit >> 20} MiB`);
    held.push(chunk);
  }
  return Buffer.concat(held);
}

export async function openRandomAccess(source: Source): Promise<RandomAccess> {
  if (!source.path) {
    const bytes = await readAll(source.bytes, MAX_HELD_BYTES);
    const slice = async (start: number, end?: number): Promise<ArrayBuffer> =>
      new Uint8Array(bytes.subarray(start, end)).buffer;
    return { byteLength: bytes.length, slice, close: async () => {} };
  }
  const file = await open(source.path);
  const { size } = await file.stat();
  return {
    byteLength: size,
    async slice(start, end = size) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
      await file.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
    close: () => file.close(),
  };
}
