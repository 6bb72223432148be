import fc from "fast-check";
import { expect, it } from "vitest";
import { compileFilter } from "../../src/filter/compile-filter.ts";
import { parseFilter } from "../../src/filter/parse-filter.ts";
import { openCatalog } from "../../src/index.ts";
import { parseInstant } from "../../src/time/instant.ts";
import { evaluate, TEMPORAL } from "./support/evaluate.ts";
import { useImages } from "./support/images.ts";

// Few values of each type, so that ties are common.
const pick = fc.constantFrom;
const number = pick(-2, 0, 0.5, 1, 2, 10);
const string = pick("", "a", "A", "á", "B", "ab", "10", "ß", "ss", "\uFFFD", "😀");
const scalar = fc.oneof(number, string, fc.boolean());
const list = fc.array(scalar, { maxLength: 3 });
const TIMES = ["01T00:00", "01T12:00", "02T00:00", "03T06:00", "04T00:00"].map(
  (time) => `2020-06-${time}:00Z`,
);
const timestamp = pick(...TIMES);
const ascending = (value) => fc.tuple(value, value).map((pair) => pair.sort());
const box = fc
  .tuple(fc.nat(3), fc.nat(3), fc.nat(2), fc.nat(2))
  .map(([west, south, width, height]) => [west, south, west + width + 1, south + height + 1]);

const stored = fc.oneof(scalar, scalar, list, pick(null, undefined, { a: 1 }));
const seen = fc.oneof(timestamp, pick("2020-06-02", "2020-06-02T01:00:00+13:00", "soon", undefined));
const ITEMS = fc
  .sample(fc.tuple(stored, stored, seen, ascending(timestamp), fc.boolean(), fc.option(box)), {
    seed: 1,
    numRuns: 60,
  })
  .map(([a, b, seen, [start, end], lasts, bbox], index) => {
    const [w, s, e, n] = bbox ?? [];
    const times = lasts ? { start_datetime: start, end_datetime: end } : { datetime: start };
    const geometry = bbox && {
      type: "Polygon",
      coordinates: [
        [
          [w, s],
          [e, s],
          [e, n],
          [w, n],
          [w, s],
        ],
      ],
    };
    return { id: String(index + 10), bbox, geometry, properties: { a, b, seen, ...times } };
  });

const named = (...names) => pick(...names).map((property) => ({ property }));
const op = (names, ...args) => fc.record({ op: pick(...names), args: fc.tuple(...args) });
const eitherWay = (names, a, b) => fc.oneof(op(names, a, b), op(names, b, a));
const COMPARISONS = ["=", "<>", "<", "<=", ">", ">="];

const property = named("a", "b", "id");
const numeric = fc.oneof(named("a", "b"), number);
const folded = op(["casei", "accenti"], fc.oneof(property, string));
const value = fc.oneof(property, property, scalar, folded, op(["+", "-", "*", "%", "div"], numeric, numeric));
const moment = (text) =>
  fc.boolean().map((isDate) => (isDate ? { date: text.slice(0, 10) } : { timestamp: text }));
const time = timestamp.chain(moment);
const interval = ascending(timestamp)
  .chain((ends) =>
    fc.tuple(...ends.map((end) => fc.oneof(moment(end), moment(end), pick(".."), named("seen")))),
  )
  .map((ends) => ({ interval: ends }));
const when = named("datetime", "datetime", "seen");

const predicate = fc.oneof(
  eitherWay(COMPARISONS, property, scalar),
  op(COMPARISONS, value, value),
  op(["between"], value, numeric, numeric),
  op(["in"], value, fc.array(scalar, { minLength: 1, maxLength: 4 })),
  op(["isnull"], value),
  op(["like"], fc.oneof(property, folded), pick("%", "_", "a%", "%s", "1_")),
  eitherWay(
    ["a_contains", "a_containedby", "a_equals", "a_overlaps"],
    named("a"),
    fc.oneof(list, named("b")),
  ),
  eitherWay(COMPARISONS, when, time),
  op(["in"], when, fc.array(time, { minLength: 1, maxLength: 3 })),
  eitherWay(TEMPORAL, when, fc.oneof(time, interval, interval)),
);
const spatial = eitherWay(
  ["s_intersects", "s_disjoint", "s_within", "s_contains"],
  named("geometry"),
  fc.record({ bbox: box }),
);

function logic(leaf, depth) {
  if (depth === 0) return leaf;
  const term = logic(leaf, depth - 1);
  return fc.oneof(
    leaf,
    op(["not"], term),
    op(["and", "or"], term, term),
    op(["and", "or"], term, term, term),
  );
}

const { url, run } = useImages(ITEMS);

function expectWithin({ ids, interval = {}, area }, { id, bbox, properties }) {
  const { datetime, start_datetime = datetime, end_datetime = datetime } = properties;
  if (ids) expect(ids).toContain(id);
  if (interval.start) expect(parseInstant(end_datetime) >= interval.start).toBe(true);
  if (interval.end) expect(parseInstant(start_datetime) <= interval.end).toBe(true);
  if (!area) return;
  const { west, south, east, north } = area.box;
  expect(evaluate({ op: "s_intersects", args: [{ bbox }, { bbox: [west, south, east, north] }] })).toBe(true);
}

it.each([
  ["one predicate", logic(predicate, 1), 800],
  ["conditions used as values", op(["isnull"], logic(predicate, 2)), 100],
  ["AND, OR and NOT over spatial and other predicates", logic(fc.oneof(predicate, spatial), 3), 300],
])(
  "PostgreSQL agrees with a plain evaluator on %s, and every match is within the bounds",
  async (_, filters, numRuns) => {
    const agrees = fc.asyncProperty(filters, async (filter) => {
      const compiled = compileFilter([parseFilter(filter)]);
      const matches = ITEMS.filter((item) => evaluate(filter, item) === true);
      expect(await run(compiled)).toEqual(matches.map(({ id }) => id));
      for (const item of matches) expectWithin(compiled.bounds, item);
    });
    await fc.assert(agrees, { seed: 2, numRuns });
  },
);

it("a search agrees with the evaluator when it also has a box and a time of its own", async () => {
  const catalog = await openCatalog({ databaseUrl: url });
  const filters = logic(fc.oneof(predicate, spatial), 2);
  const agrees = fc.asyncProperty(
    filters,
    fc.option(box, { freq: 2 }),
    fc.option(ascending(timestamp), { freq: 2 }),
    async (filter, bbox, times) => {
      const args = [
        filter,
        !bbox || { op: "s_intersects", args: [{ property: "geometry" }, { bbox }] },
        !times || {
          op: "between",
          args: [{ property: "datetime" }, ...times.map((timestamp) => ({ timestamp }))],
        },
      ];
      const matches = ITEMS.filter((item) => evaluate({ op: "and", args }, item) === true);
      const { features } = await catalog.search({
        filter,
        bbox: bbox ?? undefined,
        datetime: times?.join("/"),
        limit: 100,
      });
      expect(features.map(({ id }) => id).sort()).toEqual(matches.map(({ id }) => id));
    },
  );
  await fc.assert(agrees, { seed: 3, numRuns: 200 }).finally(() => catalog.close());
});
