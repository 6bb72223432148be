import { createReadStream } from "node:fs";
import { FormatError, UnrelatedFileError } from "./format-error.ts";
import { describeFileError, type ListedFile, listFiles } from "./input/list-files.ts";
import { openSource, type Source } from "./input/source.ts";
import type { ReadOptions } from "./read-options.ts";
import type { SourceRecord } from "./source-record.ts";

export type { ReadOptions };

interface ImageFormat {
  matches(source: Source): boolean;
  load(): Promise<{ read(source: Source, options: ReadOptions): AsyncIterable<SourceRecord[]> }>;
}

const FORMATS: ImageFormat[] = [
  { matches: ({ headText }) => /^.?[[{]|\n\{"/.test(headText), load: () => import("./images/json.ts") },
];

async function* readFile(
  file: ListedFile,
  options: ReadOptions,
  onBytes: (count: number) => void,
): AsyncGenerator<SourceRecord[]> {
  const name = file.path === "-" ? "standard input" : file.path;
  if (file.problem) return yield [{ source: name, text: "", problem: file.problem }];
  const stream = file.path === "-" ? process.stdin : createReadStream(file.path, { highWaterMark: 1 << 18 });
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of stream) {
      onBytes(chunk.length);
      yield chunk;
    }
  }
  try {
    const source = await openSource(name, counted(), file.size === undefined ? undefined : file.path);
    const format = FORMATS.find(({ matches }) => matches(source));
    if (!format) throw new UnrelatedFileError("not STAC JSON");
    yield* (await format.load()).read(source, options);
  } catch (error) {
    const problem = describeFileError(error);
    if (error instanceof UnrelatedFileError && file.isFound) options.onPassOver?.(name, problem);
    else
      yield [
        { source: name, line: error instanceof FormatError ? error.line : undefined, text: "", problem },
      ];
  } finally {
    stream.destroy();
  }
}

/**
 * The images and collections in files, folders or standard input ("-"), in batches and in flat memory.
 * It does not throw for bad input: what cannot be read is a record with a `problem`.
 */
export async function* readImages(paths: string[], options: ReadOptions = {}): AsyncIterable<SourceRecord[]> {
  const listed = paths.map((path) =>
    path === "-" ? [{ path, size: undefined, isFound: false }] : listFiles(path),
  );
  const files: ListedFile[] = (await Promise.all(listed)).flat();
  const total = files.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  let done = 0;
  const advance = (count: number): void => {
    done += count;
    options.onProgress?.(done, Number.isNaN(total) ? undefined : total);
  };
  for (const file of files) {
    for await (const records of readFile(file, options, advance)) if (records.length > 0) yield records;
  }
}
