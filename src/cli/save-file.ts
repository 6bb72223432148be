import { createWriteStream, rmSync } from "node:fs";
import { realpath, rename, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { FormatError } from "../formats/format-error.ts";
import { describeFileError } from "../formats/input/list-files.ts";

type Chunks = AsyncIterable<string | Uint8Array>;

/** Writes a file, packed if its name ends in .gz. An earlier file is replaced only by a whole one. */
export async function saveFile(chunks: Chunks, path: string): Promise<void> {
  const writeTo = (file: string): Promise<void> =>
    /\.gz$/i.test(path)
      ? pipeline(chunks, createGzip(), createWriteStream(file))
      : pipeline(chunks, createWriteStream(file));
  const earlier = await stat(path).catch(() => undefined);
  // A device or a pipe cannot be replaced.
  if (earlier && !earlier.isFile()) return writeTo(path);

  const target = earlier ? await realpath(path) : path;
  const draft = `${target}.${process.pid}.part`;
  // On exit, since a signal ends the process without unwinding.
  process.once("exit", () => rmSync(draft, { force: true }));
  try {
    await writeTo(draft);
    await rename(draft, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).path !== draft) throw error;
    throw new FormatError(`${path} cannot be written: ${describeFileError(error)}`);
  }
}
