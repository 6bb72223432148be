import { expect, it } from "vitest";
import { compileFilter } from "../../src/filter/compile-filter.ts";
import { parseFilter } from "../../src/filter/parse-filter.ts";
import { useImages } from "./support/images.ts";

const geometryOf = (text) => parseFilter(text).geometry;

const { find, run } = useImages([
  { id: "triangle", geometry: geometryOf("POLYGON((0 0, 10 0, 0 10, 0 0))"), properties: { n: 1 } },
  { id: "square", geometry: geometryOf("POLYGON((8 8, 9 8, 9 9, 8 9, 8 8))"), properties: { n: 2 } },
  { id: "fiji", geometry: geometryOf("POLYGON((179 -17, -179 -17, -179 -16, 179 -16, 179 -17))") },
  { id: "seam", geometry: geometryOf("POINT(-180 30)") },
  { id: "pole", geometry: geometryOf("POINT(20 90)") },
  { id: "north", geometry: geometryOf("POINT(0 65)") },
  { id: "nowhere", properties: { n: 1 } },
]);

it.each([
  ["S_INTERSECTS(geometry, BBOX(8, 8, 9, 9))", "square"],
  ["NOT S_INTERSECTS(geometry, BBOX(8, 8, 9, 9))", "fiji north pole seam triangle"],
  ["S_DISJOINT(geometry, BBOX(8, 8, 9, 9)) AND n > 0", "triangle"],
  ["S_INTERSECTS(geometry, BBOX(8, 8, 9, 9)) = FALSE AND n > 0", "triangle"],
  ["S_INTERSECTS(geometry, POINT(8.5 8.5)) OR id = 'nowhere'", "nowhere square"],
  ["NOT (S_INTERSECTS(geometry, POINT(8.5 8.5)) OR n = 3)", "triangle"],
  ["NOT (S_INTERSECTS(geometry, POINT(8.5 8.5)) AND n = 1)", "fiji north pole seam square triangle"],
  ["S_WITHIN(geometry, BBOX(0, 0, 9, 9))", "square"],
  ["S_CONTAINS(BBOX(0, 0, 9, 9), geometry)", "square"],
  ["S_CONTAINS(geometry, LINESTRING(1 1, 5 5))", "triangle"],
  ["S_WITHIN(LINESTRING(1 1, 6 6), properties.geometry)", ""],
  ["S_WITHIN(geometry, BBOX(170, -20, -170, 0))", "fiji"],
  ["S_INTERSECTS(geometry, BBOX(170, 20, 180, 40))", "seam"],
  ["S_INTERSECTS(geometry, BBOX(-100, 80, -90, 90))", "pole"],
  ["S_CONTAINS(BBOX(0, 0, 2, 2), POINT(1 1)) AND n = 1", "nowhere triangle"],
  ["S_CONTAINS(POINT(1 1), BBOX(0, 0, 2, 2))", ""],
  ["S_WITHIN(geometry, geometry) AND n = 1", "triangle"],
])("%s finds [%s]", async (filter, ids) => {
  expect((await find(filter)).join(" ")).toBe(ids);
});

it("reads its geometries with the search's kind of edge", async () => {
  const filter = parseFilter("S_INTERSECTS(geometry, POLYGON((-60 40, 60 40, 60 60, -60 60, -60 40)))");
  expect(await run(compileFilter([filter]))).toEqual([]);
  expect(await run(compileFilter([filter], { edges: "great-circle" }))).toEqual(["north"]);
});

it("counts the vertices of all geometries against one limit", () => {
  const line = parseFilter("S_INTERSECTS(geometry, LINESTRING(0 0, 1 1, 2 0))");
  expect(compileFilter([line], { maxVertices: 5 }).refine).toBeDefined();
  expect(() => compileFilter([line, line], { maxVertices: 5 })).toThrow(/limit of 5 vertices/);
});

it("passes on a geometry's warnings", () => {
  const bowTie = parseFilter("S_INTERSECTS(geometry, POLYGON((0 0, 2 2, 2 0, 0 2, 0 0)))");
  expect(compileFilter([bowTie]).warnings).toEqual([expect.stringMatching(/cross/)]);
});
