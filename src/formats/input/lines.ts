import { MAX_RECORD_LENGTH, tooLong } from "./json-splitter.ts";

/**
 * The lines of a text, a batch for each chunk. If the stream fails, the unfinished last line is given
 * only when `isWhole` says that nothing of it is missing.
 */
export async function* linesOf(
  chunks: AsyncIterable<string>,
  isWhole: (line: string) => boolean = () => false,
): AsyncGenerator<string[]> {
  let count = 0;
  let held = "";
  try {
    for await (const chunk of chunks) {
      const lines = chunk.split("\n");
      lines[0] = held + lines[0];
      held = lines.pop() as string;
      count += lines.length;
      yield lines;
      if (held.length > MAX_RECORD_LENGTH) throw tooLong(count + 1);
    }
  } catch (error) {
    if (held.length <= MAX_RECORD_LENGTH && isWhole(held)) yield [held];
    throw error;
  }
  yield [held];
}
