import { expect, it } from "vitest";
import { compileFilter } from "../../src/filter/compile-filter.ts";
import { FilterError } from "../../src/filter/filter-error.ts";
import { parseFilter } from "../../src/filter/parse-filter.ts";
import { parseQuery } from "../../src/filter/parse-query.ts";
import { useImages } from "./support/images.ts";
import { toJson } from "./support/to-json.ts";

/** Inputs of each of the three kinds; at most MOST_EXECUTED of each also run on the database. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 2_000);
const MOST_EXECUTED = Math.ceil(Math.max(RUNS / 25, 300));

const NAMES = [
  "a",
  "b",
  "id",
  "collection",
  "datetime",
  "geometry",
  "created",
  "start_datetime",
  "a.b",
  "a..0",
  "properties.",
  "assets",
  "assets.x",
  "o'\\\"",
  "__proto__",
  "$1",
];
const STRINGS = [
  "",
  "x",
  "%_\\",
  "\\",
  "'",
  '"',
  "{a,b}",
  "NULL",
  "é\u0301ß😀",
  "\0",
  "\ud800",
  "..",
  "95",
  "1e99",
  "true",
  "2020-06-01",
  "0001-01-01T00:00:00Z",
  "9999-12-31T23:59:60Z",
  "9999-12-31",
];
const NUMBERS = [0, -0, 1, -1, 0.5, 2, 90, -180, 1e9, 1e21, 1e299, -1.7e308, 5e-324, 2 ** 53];
const SEEDS = [
  "a = 1 AND NOT (b <> 'x' OR id >= collection) AND (a < b) IS NOT NULL",
  "a ^ 2 + b * -3 / 1 % 2 div b BETWEEN 0 AND b - 1",
  "CASEI(a) NOT LIKE ACCENTI(CASEI('x%')) OR ACCENTI(id) IN (CASEI('x'), b, 1, TRUE)",
  "datetime IN (DATE('2020-06-01'), created) OR a > TIMESTAMP('2020-06-01T00:00:00Z')",
  "T_DURING(INTERVAL(a, '..'), INTERVAL('2020-06-01', created)) OR T_MEETS(datetime, b)",
  "A_CONTAINS(a, ('x', (1, b), a + 1, a = 1)) OR A_OVERLAPS(assets.x, ()) OR A_EQUALS(a, b)",
  "S_INTERSECTS(geometry, BBOX(170, -90, -170, 10)) OR a = 1 AND S_WITHIN(POINT(1 2), geometry)",
  "NOT S_CONTAINS(GEOMETRYCOLLECTION(LINESTRING(0 0, 9 9), POLYGON((0 0, 9 0, 0 9, 0 0))), geometry)",
];
const tokensOf = (text) => text.match(/'[^']*'|[\w.]+|<>|>=|\S/g);
const TOKENS = SEEDS.flatMap(tokensOf);
const TREES = SEEDS.map((text) => toJson(parseFilter(text)));
const subtrees = (node) => [node, ...(typeof node === "object" ? Object.values(node).flatMap(subtrees) : [])];
const SUBTREES = TREES.flatMap(subtrees);

const VALUES = [
  ...STRINGS.filter((text) => text.isWellFormed() && text !== "\0"),
  ...NUMBERS,
  true,
  null,
  [],
  ["x", [1]],
  { b: [1] },
];
const { run } = useImages(
  VALUES.map((a, index) => ({
    id: `${index}`,
    geometry: index % 2 ? { type: "Point", coordinates: [index, index] } : null,
    assets: { x: a },
    properties: { a, b: VALUES[(index * 7) % VALUES.length], created: a },
  })),
);

/** Seeded mutations of valid input: most of it gets past the parser, where random bytes would not. */
function mutator(seed) {
  let state = seed;
  const random = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const quoted = (text, mark) => mark + text.replaceAll(mark, mark + mark) + mark;
  const stray = () => String.fromCharCode(random() * (random() < 0.5 ? 128 : 65_536));
  const operand = () => pick([quoted(pick(NAMES), '"'), quoted(pick(STRINGS), "'"), String(pick(NUMBERS))]);
  const value = () => pick(pick([STRINGS, NUMBERS, VALUES, SUBTREES, [{ property: pick(NAMES) }]]));

  function token(text) {
    if (/^('|\d|[a-z]+$)/.test(text) && random() < 0.2) return operand();
    return random() < 0.02 ? pick(["", pick(TOKENS), `${text} ${pick(TOKENS)}`, stray()]) : text;
  }

  function tree(node) {
    if (random() < (node.property || typeof node === "number" ? 0.15 : 0.03)) return value();
    if (typeof node !== "object") return node;
    const members = Object.entries(node).filter(() => random() > 0.005);
    const mutated = members.map(([key, member]) => [key, tree(member)]);
    return Array.isArray(node) ? mutated.map(([, member]) => member) : Object.fromEntries(mutated);
  }

  const operators = ["eq", "neq", "lt", "gte", "startsWith", "endsWith", "contains", "in", "toString"];
  const tests = () => ({ [pick(operators)]: random() < 0.2 ? [value(), value()] : value() });
  return {
    text: () => tokensOf(pick(SEEDS)).map(token).join(" "),
    JSON: () => JSON.stringify(tree(pick(TREES))),
    query: () =>
      JSON.stringify(random() < 0.05 ? value() : { [pick(NAMES)]: random() < 0.05 ? value() : tests() }),
  };
}

it.each([
  ["text", (input) => parseFilter(input)],
  ["JSON", (input) => parseFilter(input, { language: "cql2-json" })],
  ["query", parseQuery],
])("mutated %s runs, or is refused with a FilterError", { timeout: 120_000 + RUNS }, async (kind, parse) => {
  const next = mutator(20_240_601)[kind];
  let accepted = 0;
  for (let count = 0; count < RUNS; count++) {
    const input = next();
    try {
      const compiled = compileFilter([parse(input)]);
      if (++accepted <= MOST_EXECUTED) await run(compiled);
    } catch (error) {
      if (!(error instanceof FilterError))
        throw new Error(`${error} for ${JSON.stringify(input)}`, { cause: error });
    }
  }
  expect(accepted).toBeGreaterThan(RUNS / 10);
  expect(accepted).toBeLessThan(RUNS);
});
