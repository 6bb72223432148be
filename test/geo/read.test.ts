import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  area,
  boundingBox,
  contains,
  EDGE_KINDS,
  GeometryError,
  intersects,
  length,
  overlapArea,
  readShape,
  toGeoJson,
} from "../../src/geo/index.ts";
import { corpusPath, describeCorpus, readJson } from "../support/shared-files.ts";
import { box, collection, line, lineOf, point, polygonOf } from "./support/geometries.ts";

const LITERAL = { antimeridian: "literal" };
const kindsOf = (geometry, options) => readShape(geometry, options).warnings.map(({ kind }) => kind);

describe("what is refused", () => {
  const [geodesic, greatCircle] = [{ edges: "geodesic" }, { edges: "great-circle" }];

  test.each([
    [lineOf("10 20, -170 -20"), geodesic, /from \[10, 20\] to \[-170, -20\] joins antipodal.*add a vertex/],
    [polygonOf("0 0, 180 0, 90 45"), greatCircle, /from \[0, 0\] to \[180, 0\] joins antipodal/],
    [lineOf("0 90, 0 -90"), greatCircle, /antipodal/],
    [lineOf("0 90, 50 -90"), { edges: "rhumb" }, /antipodal/],
    [polygonOf("0 0, 40 120, 1 1"), {}, /coordinates\[0\]\[1\] is \[40, 120\], whose latitude is past ±90/],
    [lineOf("0 0, NaN 1"), {}, /coordinates\[1\] is \[NaN, 1\]: a position is two finite numbers/],
    [point(0, Infinity), {}, /\[0, Infinity\]/],
    [point("1", "2"), {}, /\["1", "2"\]/],
    [collection(point(0, 0), point(5e5, 4e6)), {}, /geometries\[1\].coordinates .* looks like metres/],
    [point(600, 0), {}, /longitude is past ±540/],
    [{ type: "Circle" }, {}, /type is "Circle": it must be Point, /],
    [{ type: "Polygon" }, {}, /coordinates is missing/],
    [null, {}, /The geometry is null/],
    [point(0, 0), { edges: "straight" }, /"straight": choose one of lat-lon, rhumb, great-circle, geodesic/],
    [point(0, 0), { antimeridian: "long" }, /"long": choose one of auto, literal, shortest/],
    [point(0, 0), { ellipsoid: { a: 1, f: 0.3 } }, /out of range.*0\.12/],
    [point(0, 0), { ellipsoid: { a: Number.NaN, f: 0 } }, /a: NaN/],
    [point(0, 0), { ellipsoid: null }, /The ellipsoid/],
    [box(0, 0, 1, 1), { maxVertices: 4 }, /more than 4 vertices/],
  ])("%j with %j", (geometry, options, message) => {
    expect(() => area(geometry, options)).toThrow(GeometryError);
    expect(() => intersects(point(0, 0), geometry, options)).toThrow(message);
  });

  test("a list of kinds must have one for each geometry", () => {
    expect(() => intersects(point(0, 0), point(0, 0), { edges: ["rhumb"] })).toThrow(/two kinds/);
  });
});

describe("oddities with one sensible reading", () => {
  const square = polygonOf("0 0, 2 0, 2 2, 0 2");

  test.each(EDGE_KINDS)(
    "winding, repeated vertices, heights and overlapping parts do not matter: %s",
    (edges) => {
      for (const same of [polygonOf("0 0 9, 0 2 9, 0 2 8, 2 2 9, 2 0 9"), collection(square, square)]) {
        expect(area(same, { edges }) / area(square, { edges })).toBeCloseTo(1, 12);
        expect(kindsOf(same, { edges })).toEqual([]);
      }
    },
  );

  test.each([
    ["unclosed-ring", { type: "Polygon", coordinates: [square.coordinates[0].slice(0, -1)] }, [1, 1], [3, 1]],
    ["empty-part", { type: "MultiPolygon", coordinates: [[], square.coordinates] }, [1, 1], [3, 1]],
    ["degenerate-ring", polygonOf("0 0, 1 1, 2 2"), [0.5, 0.5], [1, 0]],
    ["degenerate-line", lineOf("1 1, 1 1"), [1, 1], [1, 0]],
    ["latitude-rounded", point(0, 90.00000001), [77, 90], [0, 89]],
    ["self-intersection", polygonOf("0 0, 2 2, 2 0, 0 2"), [0.2, 1], [1, 0.2]],
    ["hole-outside-shell", polygonOf("0 0, 2 0, 2 2", "5 0, 7 0, 7 2"), [6.5, 1], [4, 1]],
  ])("%s", (kind, geometry, inside, outside) => {
    expect(kindsOf(geometry)).toEqual([kind]);
    expect([inside, outside].map((at) => intersects(geometry, point(...at)))).toEqual([true, false]);
  });

  test.each(EDGE_KINDS)("a crossing is found among many edges: %s", (edges) => {
    const ring = Array.from({ length: 301 }, (_, k) => {
      const [angle, reach] = [(2 * Math.PI * (k % 300)) / 300, 5 + (k % 2)];
      return [reach * Math.cos(angle), reach * Math.sin(angle)];
    });
    expect(kindsOf({ type: "Polygon", coordinates: [ring] }, { edges })).toEqual([]);
    for (const at of [1, 100, 255, 297]) {
      const crossed = ring.with(at, ring[at + 2]).with(at + 2, ring[at]);
      expect(kindsOf({ type: "Polygon", coordinates: [crossed] }, { edges })).toEqual(["self-intersection"]);
    }
  });
});

describe("the antimeridian rule", () => {
  const [SHORT, LONG] = ["antimeridian-shortest", "antimeridian-literal"];

  test.each([
    [
      "a ring that crosses itself as drawn",
      polygonOf("120 0, -100 10, -100 20, 100 20, 100 -5"),
      100,
      -100,
      [],
    ],
    ["a cap", polygonOf("-120 70, 0 60, 120 70"), -180, 180, [SHORT]],
    ["a step of up to 270°", box(-130, 0, 130, 10), -130, 130, [LONG]],
    ["a band around the globe", box(-180, -10, 180, 10), -180, 180, []],
    ["a tall rectangle", box(-171, -14, 172, 71), -171, 172, [LONG]],
    ["a scene", box(179, 50, -178, 52), 179, -178, [SHORT]],
    ["a ring past 180", box(170, 0, 190, 10), 170, -170, []],
    ["a line with a step of up to 270°", lineOf("-100 0, 100 0"), -100, 100, [LONG]],
    ["a line with a longer step", lineOf("170 0, -170 0"), 170, -170, [SHORT]],
    ["a line beside a pole", lineOf("100 85, -100 85"), 100, -100, [SHORT]],
  ])("%s", (_name, geometry, west, east, warnings) => {
    expect(boundingBox(geometry)).toMatchObject({ west, east });
    expect(kindsOf(geometry)).toEqual(warnings);
  });

  test("a warning names the override, which then reads it the other way without one", () => {
    const [scene, wide] = [box(179, 50, -178, 52), box(-130, 0, 130, 10)];
    expect(readShape(scene).warnings[0].message).toContain('set antimeridian to "literal"');
    expect(readShape(wide).warnings[0].message).toContain('set antimeridian to "shortest"');
    expect(readShape(scene, LITERAL)).toMatchObject({ box: { west: -178, east: 179 }, warnings: [] });
    expect(readShape(wide, { antimeridian: "shortest" })).toMatchObject({
      box: { west: 130, east: -130 },
      warnings: [],
    });
  });

  test("180 and -180 are one meridian, and a pole is one point", () => {
    expect(intersects(box(170, 0, 180, 10), box(-180, 10, -170, 20))).toBe(true);
    expect(contains(box(170, 0, 180, 10), line([-180, 2], [-180, 3]))).toBe(true);
    expect(intersects(box(0, 80, 10, 90), box(100, 80, 110, 90))).toBe(true);
  });
});

describeCorpus("the test inputs of the Python package antimeridian", () => {
  const pathOf = (folder, name) => corpusPath("antimeridian", folder, name);
  const pair = (name) => [
    toGeoJson(readShape(readJson(pathOf("input", name)))),
    readJson(pathOf("output/flat", name)),
  ];

  test("cover the same ground as its flat outputs, which are rounded to 1 cm", () => {
    const outputs = readdirSync(pathOf("output/flat", ""));
    const differing = ["force-north-pole.json", "issues-171.json"];
    const names = readdirSync(pathOf("input", "")).filter(
      (name) => outputs.includes(name) && !differing.includes(name),
    );
    expect(names).toHaveLength(28);
    for (const name of names) {
      const [ours, theirs] = pair(name);
      const apart = area(ours, LITERAL) + area(theirs, LITERAL) - 2 * overlapArea(ours, theirs, LITERAL);
      expect(apart, name).toBeLessThan(0.01 * length(theirs, LITERAL));
      if (ours.type.endsWith("LineString"))
        expect([contains(ours, theirs, LITERAL), contains(theirs, ours, LITERAL)], name).toEqual([
          true,
          true,
        ]);
    }
  });

  test("but the ground that an orbit goes around is not in its swath", () => {
    const [ours, theirs] = pair("force-north-pole.json");
    expect(overlapArea(ours, theirs, LITERAL) / area(ours, LITERAL)).toBeCloseTo(1, 8);
    expect([ours, theirs].map((each) => intersects(each, point(0, 0), LITERAL))).toEqual([false, true]);
  });

  test("and a cap keeps both of its holes", () => {
    const [ours, theirs] = pair("issues-171.json");
    const hole = polygonOf("0 81, -1 82, 0 83, 1 82");
    expect((area(ours, LITERAL) + area(hole)) / area(theirs, LITERAL)).toBeCloseTo(1, 10);
  });
});
