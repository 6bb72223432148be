import { printable } from "./output.ts";

/** The first rows set the widths, so that a long table can stream. */
const ROWS_TO_MEASURE = 1000;
const NUMBER = /^-?[\d,]*\.?\d+(e[+-]?\d+)?%?$/;

function layOut(header: string[], rows: string[][]): (row: string[]) => string {
  const columns = header.map((title, i) => ({
    width: Math.max(title.length, ...rows.map((row) => row[i].length)),
    isNumeric: rows.length > 0 && rows.every((row) => row[i] === "" || NUMBER.test(row[i])),
  }));
  const pad = (cell: string, i: number): string =>
    columns[i].isNumeric ? cell.padStart(columns[i].width) : cell.padEnd(columns[i].width);
  return (row) => `${row.map(pad).join("  ").trimEnd()}\n`;
}

/** The lines of a table for a terminal, with numbers aligned on the right. */
export async function* tableLines(
  header: string[],
  rows: AsyncIterable<string[]> | Iterable<string[]>,
): AsyncGenerator<string> {
  const first: string[][] = [];
  let line: ((row: string[]) => string) | undefined;
  for await (const row of rows) {
    const cells = row.map((cell) => printable(cell).replace(/\s/g, " "));
    if (line) yield line(cells);
    else if (first.push(cells) === ROWS_TO_MEASURE) {
      line = layOut(header, first);
      yield* [header, ...first].map(line);
    }
  }
  if (!line) yield* [header, ...first].map(layOut(header, first));
}
