import fc from "fast-check";
import { expect, test } from "vitest";
import { leastCover } from "../../../src/geo/cover/set-cover/branch-and-bound.ts";
import { Budget } from "../../../src/geo/cover/set-cover/budget.ts";
import { LocalSearch } from "../../../src/geo/cover/set-cover/local-search.ts";
import { lowerBound } from "../../../src/geo/cover/set-cover/lower-bound.ts";

const OPTIONS = 13;
const option = fc.nat(OPTIONS - 1);
const problem = fc.array(
  fc.uniqueArray(option, { minLength: 2, maxLength: 4 }).map((options) => options.sort((a, b) => a - b)),
  { minLength: 1, maxLength: 45, size: "max" },
);
const needsOf = (lists) => lists.map((options) => ({ options, price: 0 }));
const meetsAll = (lists, chosen) => lists.every((options) => options.some((one) => chosen.includes(one)));

function leastByTryingAll(lists) {
  const masks = lists.map((options) => options.reduce((mask, one) => mask | (1 << one), 0));
  let least = OPTIONS;
  for (let chosen = 0; chosen < 1 << OPTIONS; chosen++) {
    if (masks.every((mask) => mask & chosen))
      least = Math.min(least, chosen.toString(2).replaceAll("0", "").length);
  }
  return least;
}

test("the bound, the exact search and the local search agree with trying every subset", () => {
  const property = fc.property(problem, (lists) => {
    const least = leastByTryingAll(lists);
    expect(lowerBound(needsOf(lists), OPTIONS, new Budget(1e9)).value).toBeLessThanOrEqual(least);
    expect(leastCover(needsOf(lists), least - 1, new Budget(1e9))).toBeNull();
    const local = new LocalSearch(OPTIONS, []);
    for (const options of lists) local.addNeed(options);
    for (const found of [
      leastCover(needsOf(lists), OPTIONS, new Budget(1e9)),
      local.find(least, new Budget(1e6)),
    ]) {
      expect(found).toHaveLength(least);
      expect(meetsAll(lists, found)).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a search that runs out of work says so", () => {
  const pairs = Array.from({ length: 300 }, (_, k) => [k % 100, 100 + ((k * k) % 97), 200 + ((7 * k) % 89)]);
  const budget = new Budget(1e5);
  expect([leastCover(needsOf(pairs), 80, budget), budget.isSpent]).toEqual([null, true]);
});
