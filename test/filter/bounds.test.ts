import { expect, it } from "vitest";
import { compileFilter } from "../../src/filter/compile-filter.ts";
import { parseFilter } from "../../src/filter/parse-filter.ts";

const boundsOf = (...texts) => compileFilter(texts.map((text) => parseFilter(text))).bounds;
const JUNE = { start: "2020-06-01T00:00:00.000000Z", end: "2020-06-30T23:59:59.999999Z" };

it.each([
  [["collection = 'a' OR collection = 'b'", "'x' = id"], { collections: ["a", "b"], ids: ["x"] }],
  [["id IN ('a', 'b') AND properties.id IN ('b', 'c')"], { ids: ["b"] }],
  [["id = 'a' AND id = 'b'"], { ids: [] }],
  [["datetime >= '2020-01-01' AND datetime >= '2020-06-01'", "'2020-06-30' >= datetime"], { interval: JUNE }],
  [["datetime BETWEEN '2020-06-01' AND '2020-06-30'"], { interval: JUNE }],
  [["T_DURING(datetime, INTERVAL('2020-06-01', '2020-06-30'))"], { interval: JUNE }],
  [["T_AFTER(datetime, DATE('2020-06-01'))"], { interval: { start: JUNE.start } }],
  [["id = 'a' OR n = 1", "NOT collection = 'a'", "id IN ('a', name)", "datetime <> '2020-06-01'"], {}],
  [["S_DISJOINT(geometry, POINT(0 0))", "NOT S_WITHIN(geometry, BBOX(0, 0, 1, 1))"], {}],
])("%j is bounded by %j", (texts, bounds) => {
  expect(boundsOf(...texts)).toEqual(bounds);
});

it("picks the smallest area that every match meets", () => {
  const { area } = boundsOf(
    "S_WITHIN(geometry, BBOX(0, 0, 50, 50)) AND NOT S_DISJOINT(geometry, BBOX(179, 0, -179, 1))",
  );
  expect(area.box).toEqual({ west: 179, south: 0, east: -179, north: 1 });
});
