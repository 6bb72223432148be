import { expect, it } from "vitest";
import { useImages } from "./support/images.ts";

const { find } = useImages([
  { id: "a", geometry: { type: "Point", coordinates: [0, 0] }, properties: { n: 49_999, name: "x'\\49999" } },
  { id: "b", properties: { n: -1, name: "y", datetime: "1900-01-01T00:00:00Z" } },
]);

const list = (length, item, separator = ",") => Array.from({ length }, (_, n) => item(n)).join(separator);
const nest = (levels, wrap, core) => Array.from({ length: levels }).reduce(wrap, core);
const day = (n) => new Date(n * 86_400_000).toISOString().slice(0, 10);

it.each([
  ["50,000 numbers in a list", `n IN (${list(50_000, (n) => n)})`],
  ["50,000 strings in a list", `name IN (${list(50_000, (n) => String.raw`'x''\\${n}'`)})`],
  ["50,000 dates in a list", `datetime IN (${list(50_000, (n) => `DATE('${day(n)}')`)})`],
  ["70,000 equalities", list(70_000, (n) => `n = ${n}`, " OR ")],
  ["more values than are bound", `${list(3_000, (n) => `n > ${n}`, " AND ")} AND name = 'x''\\\\49999'`],
  ["250 levels of AND and OR", nest(125, (inner) => `n > 0 AND (n < 0 OR (${inner}))`, "true")],
  ["250 levels of values", nest(250, (inner) => `(${inner}) = true`, "n > 0")],
  ["250 sums", `n${" + 0".repeat(250)} > 0`],
  ["a pattern of 3,000 wildcards", `n > 0 AND NOT '${"a".repeat(9_000)}' LIKE '${"%a".repeat(3_000)}b'`],
])("runs %s", async (_, filter) => {
  expect(await find(filter)).toEqual(["a"]);
});

it.each([
  [
    "operands that double at each level",
    nest(60, (inner) => `(${inner}) BETWEEN true AND true`, "n > 0"),
    /size limit/,
  ],
  [
    "chains within chains",
    `${nest(50, (inner) => `(${inner})${" + 1".repeat(200)}`, "n")} > 0`,
    /nesting limit/,
  ],
  ["too many areas", list(1_001, () => "S_DISJOINT(geometry, POINT(1 1))", " OR "), /limit of 1000 spatial/],
  [
    "too many operands to select",
    list(501, () => "(n > 1 OR n > 2 AND S_DISJOINT(geometry, POINT(1 1)))", " AND "),
    /limit of 1000 groups/,
  ],
])("refuses %s", async (_, filter, message) => {
  await expect(find(filter)).rejects.toThrow(message);
});
