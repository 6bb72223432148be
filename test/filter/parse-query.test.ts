import { expect, it } from "vitest";
import { compileFilter } from "../../src/filter/compile-filter.ts";
import { FilterError } from "../../src/filter/filter-error.ts";
import { parseQuery } from "../../src/filter/parse-query.ts";
import { useImages } from "./support/images.ts";

const { run } = useImages([
  { id: "a", properties: { cloud: 100, row: "153", tile: "31_UFU", bands: ["vv", "vh"], day: true } },
  { id: "b", properties: { cloud: 9, row: "042", tile: "31TUFU", bands: ["hh"], day: false } },
  {
    id: "c",
    properties: { cloud: "n/a", row: 153, tile: "100%", bands: "vv", datetime: "2021-01-01T00:00:00Z" },
  },
  { id: "7" },
]);

it.each([
  [{}, "7abc"],
  [{ cloud: { gt: 95 } }, "a"],
  [{ cloud: { gt: "95" } }, "a"],
  [{ cloud: { gte: "9", lt: "1e2" } }, "b"],
  [{ cloud: { lte: 9 }, day: { eq: false } }, "b"],
  [{ cloud: { neq: "9" } }, "ac"],
  [{ cloud: { neq: 9 } }, "a"],
  [{ cloud: { eq: null } }, "7"],
  [{ row: { eq: "153" } }, "ac"],
  [{ row: { eq: 153 } }, "c"],
  [{ row: { eq: "042" } }, "b"],
  [{ row: { gte: "150" } }, "ac"],
  [{ day: { eq: "true" } }, "a"],
  [{ id: { eq: "7" } }, "7"],
  [{ tile: { startsWith: "31_" } }, "a"],
  [{ tile: { endsWith: "%" } }, "c"],
  [{ tile: { contains: "UF" } }, "ab"],
  [{ tile: { endsWith: "\\" } }, ""],
  [{ bands: { contains: "vh" } }, "a"],
  [{ bands: { in: ["vv", "x"] } }, "ac"],
  [{ bands: { eq: ["hh"] } }, "b"],
  [{ "properties.cloud": { in: ["9", 100] } }, "ab"],
  [{ cloud: { in: [] } }, ""],
  [{ datetime: { gte: "2020-06-01" } }, "c"],
  ['{"cloud": {"lt": 10}}', "b"],
])("the query %j finds [%s]", async (query, ids) => {
  expect((await run(compileFilter([parseQuery(query)]))).join("")).toBe(ids);
});

it.each([
  [{ cloud: { below: 1 } }, /Unknown operator "below" at query\["cloud"\]\. Use eq, neq/],
  [{ cloud: 1 }, /operator is missing/],
  [{ cloud: { lt: {} } }, /not a string, a number or a boolean at query\["cloud"\]\.lt/],
  [{ cloud: { in: 1 } }, /has no list/],
  [["cloud<10"], /Expected an object/],
  ["cloud<10", /not valid JSON/],
])("the query %j is refused", (query, message) => {
  expect(() => parseQuery(query)).toThrow(FilterError);
  expect(() => parseQuery(query)).toThrow(message);
});
