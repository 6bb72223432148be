/** A text in pieces, some of them still the UTF-8 that the database sent. `join("")` gives the text. */
export type Pieces = (string | Buffer)[];

/** The text as UTF-8, made without a string of the whole. */
export function toBytes(pieces: Pieces): Buffer {
  let length = 0;
  for (const piece of pieces) length += typeof piece === "string" ? Buffer.byteLength(piece) : piece.length;
  const bytes = Buffer.allocUnsafe(length);
  let at = 0;
  for (const piece of pieces) {
    if (typeof piece === "string") {
      at += bytes.write(piece, at);
    } else {
      bytes.set(piece, at);
      at += piece.length;
    }
  }
  return bytes;
}
