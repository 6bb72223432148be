import { decodeText } from "./decode-text.ts";
import { gunzip, isGzip } from "./gunzip.ts";
import { peekBytes } from "./peek.ts";

const HEAD_BYTES = 16 * 1024;

/** An opened input, with any gzip taken off. */
export interface Source {
  name: string;
  /** Set when these very bytes lie in a file, for readers that seek. */
  path: string | undefined;
  /** The first bytes, by which a reader is chosen. */
  head: Buffer;
  /** The same as text, from the first character that is not blank. */
  headText: string;
  /** All the bytes, `head` included. Iterate them once. */
  bytes: AsyncIterable<Uint8Array>;
}

export async function openSource(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  path?: string,
): Promise<Source> {
  const raw = await peekBytes(chunks, HEAD_BYTES);
  const isPacked = isGzip(raw.head);
  const { head, all } = isPacked ? await peekBytes(gunzip(raw.all), HEAD_BYTES) : raw;
  const headText = decodeText(head.subarray(0, HEAD_BYTES)).trimStart();
  return { name, path: isPacked ? undefined : path, head, headText, bytes: all };
}
