import fc from "fast-check";
import { expect, test } from "vitest";
import { PackedRows } from "../../src/db/packed-rows.ts";
import { IMAGE_COLUMNS } from "../../src/db/tables.ts";

const words = fc.string({ unit: "grapheme", size: "medium" });
const VALUES = {
  float8: fc.double(),
  text: words,
  json: words,
  jsonb: words,
  timestamptz: fc
    .tuple(
      fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true }),
      fc.nat(999),
    )
    .map(([date, micros]) => date.toISOString().replace("Z", `${String(micros).padStart(3, "0")}Z`)),
};
const row = fc.record(
  Object.fromEntries(IMAGE_COLUMNS.map(([name, type]) => [name, fc.option(VALUES[type])])),
);

test("rows come out as they went in, also after the memory has grown or been used before", () => {
  const packed = new PackedRows();
  const property = fc.property(fc.array(row), (rows) => {
    packed.clear();
    const places = rows.map((each) => packed.add(each));
    expect(places.map((place) => packed.unpack(place))).toEqual(rows);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
