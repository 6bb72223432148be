// The indexes hold cloud cover in hundredths, which must never lose an image that the filter passes.
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { idsOf, useCatalog } from "../support/catalog.ts";
import { item, point } from "../support/items.ts";

const NUMBERS = [
  -1e9, -1.005, -1, -0.001, 0, 0.07, 0.29, 0.57, 9.999, 10, 10.001, 99.995, 100, 101, 101.5, 1e9,
];
const VALUES = [...NUMBERS, null, "10", true, [10], undefined];
const context = useCatalog();
beforeAll(() =>
  context.catalog.ingest(VALUES.map((value, i) => item(`${i}`, point(5, 5), { "eo:cloud_cover": value }))),
);

const OPERATORS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  "=": (a, b) => a === b,
  ">=": (a, b) => a >= b,
  ">": (a, b) => a > b,
  "<>": (a, b) => a !== b,
};
const comparison = fc.tuple(
  fc.constantFrom(...Object.keys(OPERATORS)),
  fc.constantFrom(...NUMBERS),
  fc.boolean(),
);

test.each([[{}], [{ bbox: [4.9, 4.9, 5.1, 5.1] }]])(
  "comparisons keep just the numbers that pass, in %j",
  (area) => {
    const property = fc.asyncProperty(
      fc.array(comparison, { minLength: 1, maxLength: 2 }),
      async (comparisons) => {
        const filter = comparisons
          .map(([op, n, flipped]) => (flipped ? `${n} ${op} eo:cloud_cover` : `eo:cloud_cover ${op} ${n}`))
          .join(" AND ");
        const passes = (value) =>
          comparisons.every(([op, n, flipped]) =>
            flipped ? OPERATORS[op](n, value) : OPERATORS[op](value, n),
          );
        const found = await idsOf(context.catalog, { ...area, filter });
        expect(found.map((id) => VALUES[id]).sort((a, b) => a - b)).toEqual(NUMBERS.filter(passes));
      },
    );
    return fc.assert(property, { seed: 1, numRuns: 150 });
  },
);
