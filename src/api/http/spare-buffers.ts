// Fresh memory for every page costs page faults and full garbage collections, so a few buffers go round.

const SIZE = 1024 * 1024;
/** Node has its own pool for less. */
const LEAST_BYTES = 4096;
const MOST_SPARE = 16;

const spare: Buffer[] = [];
const lent = new WeakMap<ArrayBufferLike, Buffer>();

/** Room for at least `bytes`, holding anything. Undefined if that is not a size worth keeping. */
export function borrowBuffer(bytes: number): Buffer | undefined {
  if (bytes < LEAST_BYTES || bytes > SIZE) return undefined;
  const buffer = spare.pop() ?? Buffer.allocUnsafeSlow(SIZE);
  lent.set(buffer.buffer, buffer);
  return buffer;
}

/** For bytes that nothing will read again. Those that were not borrowed are left alone. */
export function returnBuffer({ buffer: memory }: Uint8Array): void {
  const buffer = lent.get(memory);
  if (buffer && lent.delete(memory) && spare.length < MOST_SPARE) spare.push(buffer);
}
