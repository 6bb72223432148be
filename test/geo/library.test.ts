import { describe, expect, test } from "vitest";
import {
  approximateArea,
  area,
  authalicRadius,
  boundingBox,
  contains,
  difference,
  EDGE_KINDS,
  intersection,
  intersects,
  length,
  overlapArea,
  pointInPolygon,
  prepareArea,
  readShape,
  union,
  WGS84,
} from "../../src/geo/index.ts";
import { between, check } from "./support/arbitraries.ts";
import { box, collection, lineOf, point, polygon, polygonOf, travel } from "./support/geometries.ts";

const SPHERE = { a: authalicRadius(WGS84), f: 0 };
const GLOBE = 510_065_621_724_088;

describe("area", () => {
  test("of the globe and of an octant", () => {
    expect(area(box(-180, -90, 180, 90)) / GLOBE).toBeCloseTo(1, 13);
    for (const edges of ["rhumb", "great-circle", "geodesic"])
      expect(area(polygonOf("0 0, 90 0, 0 90"), { edges }) / GLOBE).toBeCloseTo(1 / 8, 13);
  });

  test.each(EDGE_KINDS)("of two square metres, anywhere, with %s edges", (edges) => {
    check(40, between(-180, 180), between(-89, 89), between(0, 90), (lon, lat, turn) => {
      const square = polygon(...[0, 90, 180, 270].map((azimuth) => travel([lon, lat], turn + azimuth, 1)));
      expect(area(square, { edges })).toBeCloseTo(2, 6);
    });
  });

  test("of lines, points and nothing", () => {
    expect([lineOf("0 0, 1 1"), point(0, 0), collection()].map((each) => area(each))).toEqual([0, 0, 0]);
    expect([boundingBox(collection()), intersects(collection(), box(0, 0, 1, 1))]).toEqual([null, false]);
  });
});

describe("the quick approximation of area", () => {
  test("is exact on a sphere for meridians and parallels, with holes and across the antimeridian", () => {
    const frame = polygonOf("170 10, -170 10, -170 60, 170 60", "175 20, -175 20, -175 30, 175 30");
    expect(approximateArea(frame) / area(frame, { ellipsoid: SPHERE })).toBeCloseTo(1, 12);
  });

  test("is 0.45% over at the equator of WGS84 and 0.9% under at its poles", () => {
    const errorAt = (lat) => approximateArea(box(0, lat, 1, lat + 0.1)) / area(box(0, lat, 1, lat + 0.1)) - 1;
    expect(errorAt(0)).toBeCloseTo(0.0045, 4);
    expect(errorAt(89.9)).toBeCloseTo(-0.0089, 4);
  });

  test.each(EDGE_KINDS)("misplaces no more than is stated for each %s edge", (edges) => {
    const options = { edges, ellipsoid: SPHERE };
    check(100, between(-75, 75), between(4, 5.7), between(0, 120), (lat, magnitude, turn) => {
      const corners = [0, 100, 230].map((azimuth) => travel([0, lat], turn + azimuth, 10 ** magnitude));
      const triangle = polygon(...corners);
      const steepest = Math.max(...corners.map((corner) => Math.abs(corner[1])));
      const stated = corners
        .map((corner, k) => length({ type: "LineString", coordinates: [corner, corners.at(k - 1)] }, options))
        .reduce(
          (sum, metres) => sum + (metres ** 3 * Math.tan((steepest * Math.PI) / 180)) / (6 * SPHERE.a),
          0,
        );
      expect(Math.abs(approximateArea(triangle, options) - area(triangle, options))).toBeLessThan(stated);
    });
  });
});

describe.each(EDGE_KINDS)("with %s edges", (edges) => {
  const options = { edges };

  test("the northward ray counts a vertex once, and the boundary is inside", () => {
    const crown = polygonOf("0 0, 8 0, 8 4, 6 2, 4 4, 2 2, 0 4", "3 1, 5 1, 4 2");
    const isIn = (position) => pointInPolygon(position, crown, options);
    const along = (lon, lats) => lats.map((lat) => isIn([lon, lat]));
    expect(along(4, [-1, 0, 0.5, 1.5, 2, 3, 4, 5])).toEqual([
      false,
      true,
      true,
      false,
      true,
      true,
      true,
      false,
    ]);
    expect(along(2, [1, 2, 3])).toEqual([true, true, false]);
    expect(along(8, [-1, 0, 2, 4, 5])).toEqual([false, true, true, true, false]);
  });

  const notched = polygonOf("0 0, 6 0, 6 6, 4 6, 4 2, 2 2, 2 6, 0 6");
  // The overlap is given by its pieces.
  test.each([
    ["separate", box(10, 0, 12, 2), false, []],
    ["separate within its box", box(2.5, 3, 3.5, 5), false, []],
    ["sharing a vertex", polygonOf("6 6, 8 6, 8 8"), true, []],
    ["sharing edges", polygonOf("2 2, 4 2, 4 6, 2 6"), true, []],
    ["bouncing off from outside", polygonOf("6 3, 8 2, 8 4"), true, []],
    ["nested", box(0.5, 0.5, 1.5, 5), true, [box(0.5, 0.5, 1.5, 5)]],
    ["bouncing off from inside", polygonOf("0 3, 1 1, 2 2"), true, [polygonOf("0 3, 1 1, 2 2")]],
    ["nested with shared edges", polygonOf("0 0, 2 0, 2 6, 0 6"), true, [polygonOf("0 0, 2 0, 2 6, 0 6")]],
    ["identical", notched, true, [notched]],
    ["around it", box(-1, -1, 7, 7), true, [notched]],
    [
      "in two pieces",
      polygonOf("0 3, 2 3, 4 4, 6 4, 6 8, 0 8"),
      true,
      [polygonOf("0 3, 2 3, 2 6, 0 6"), polygonOf("4 4, 6 4, 6 6, 4 6")],
    ],
  ])("the overlap of polygons: %s", (_name, other, meets, pieces) => {
    const expected = area(collection(...pieces), options);
    const shared = intersection(notched, other, options);
    expect(intersects(notched, other, options)).toBe(meets);
    expect(Math.abs(overlapArea(notched, other, options) - expected)).toBeLessThanOrEqual(1e-11 * expected);
    expect(shared?.type).toBe([undefined, "Polygon", "MultiPolygon"][pieces.length]);
    if (shared) expect(contains(collection(...pieces), shared, options)).toBe(true);
    if (shared) expect(contains(shared, collection(...pieces), options)).toBe(true);
  });

  test("a shape less itself is nothing, even where its edges pass within a micrometre", () => {
    const knot = polygonOf(
      "-179.8 59.9, -180 59.89999999999, -179.8 59.8, -179.9 60, -179.9 60.2, -179.999999999 59.9",
    );
    expect(difference(knot, knot, options)).toBeNull();
  });

  test("a difference can make a hole, and a union fill it", () => {
    const [outer, inner] = [box(0, 0, 9, 9), box(3, 3, 6, 6)];
    const frame = difference(outer, inner, options);
    expect(frame.coordinates).toHaveLength(2);
    expect(contains(outer, frame, options) && !contains(frame, outer, options)).toBe(true);
    expect(union(frame, inner, options).coordinates).toHaveLength(1);
  });
});

test("each geometry can have its own kind of edge", () => {
  const [wide, north] = [box(0, 50, 40, 60), box(15, 60.5, 25, 61)];
  expect(intersects(wide, north, { edges: ["geodesic", "lat-lon"] })).toBe(true);
  expect(intersects(wide, north, { edges: ["lat-lon", "geodesic"] })).toBe(false);
  expect(area(intersection(wide, north, { edges: ["geodesic", "lat-lon"] })) / area(north)).toBeCloseTo(
    1,
    10,
  );
});

test("a share is of the surface, or else of the length, or else of the number of points", () => {
  const shareOf = (geometry) => prepareArea(readShape(geometry)).overlap(readShape(box(0, -1, 1, 1)));
  expect(shareOf(box(0.5, 0, 2.5, 1))).toEqual({
    squareMetres: expect.closeTo(area(box(0.5, 0, 1, 1)), 3),
    aoiFraction: expect.closeTo(0.25, 12),
    imageFraction: expect.closeTo(0.25, 12),
  });
  expect(shareOf(lineOf("-1 0, 3 0"))).toMatchObject({
    squareMetres: 0,
    aoiFraction: 0.25,
    imageFraction: 0,
  });
  expect(shareOf(collection(point(0, 0), point(1, 1), point(2, 0), point(3, 0))).aoiFraction).toBe(0.5);
});

test("a concave footprint that wraps around the corner of a box overlaps it by exactly nothing", () => {
  const hook = polygonOf("0.3 1.1, 1.1 1.1, 1.1 0.3, 1.7 0.2, 1.9 1.8, 0.1 1.6");
  expect(overlapArea(polygonOf("0 0, 1.03 0.1, 1 1.01, 0.1 1"), hook)).toBe(0);
});
