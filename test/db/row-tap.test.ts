import { PassThrough } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RowTap } from "../../src/db/row-tap.ts";

function message(type, body) {
  const bytes = Buffer.from(`${type}....${body}`);
  bytes.writeInt32BE(4 + body.length, 1);
  return bytes;
}

test("rows are taken out of a stream however it is cut, and pg gets all else in order", () => {
  const rows = fc.array(fc.stringMatching(/^[DZa]{0,30}$/), { maxLength: 5 });
  const property = fc.property(rows, fc.array(fc.nat(160)), (texts, cuts) => {
    const [before, after] = [
      message("2", ""),
      [message("C", "SELECT"), message("Z", "I"), message("D", "later")],
    ];
    const bytes = Buffer.concat([before, ...texts.map((text) => message("D", `..${text};`)), ...after]);
    const [stream, toPg, taken] = [new PassThrough(), [], []];
    stream.on("data", (chunk) => toPg.push(chunk));
    new RowTap(stream).divert((row, start) =>
      taken.push(row.toString("latin1", start, row.indexOf(";", start))),
    );
    const ends = [...new Set([0, ...cuts.filter((cut) => cut < bytes.length), bytes.length])].sort(
      (a, b) => a - b,
    );
    for (let i = 1; i < ends.length; i++) stream.emit("data", bytes.subarray(ends[i - 1], ends[i]));
    expect([taken, Buffer.concat(toPg)]).toEqual([texts, Buffer.concat([before, ...after])]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
