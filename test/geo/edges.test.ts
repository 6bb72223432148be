import { describe, expect, test } from "vitest";
import {
  area,
  boundingBox,
  contains,
  densify,
  EDGE_KINDS,
  edgeBetween,
  length,
  toLatLon,
} from "../../src/geo/index.ts";
import { between, check, ends } from "./support/arbitraries.ts";
import { line, lineOf, metresBetween, point, polygonOf } from "./support/geometries.ts";
import { metresLeftOf, TRUE_CURVES } from "./support/true-curves.ts";

const ROUTES = [
  [-118.4, 33.95, -73.8, 40.6],
  [139.8, 35.6, -122.4, 37.6],
  [20, -35, -60, 50],
  [-100, 80, 60, 85],
  [10, -70, 10.001, -70.002],
].map(([lon1, lat1, lon2, lat2]) => [
  [lon1, lat1],
  [lon2, lat2],
]);

test("Los Angeles to New York is 2164.6 nautical miles by rhumb line and 2144 by great circle", () => {
  // The figures are on the sphere on which a minute of arc is a nautical mile.
  const ellipsoid = { a: (1852 * 60 * 180) / Math.PI, f: 0 };
  const route = line([-(118 + 24 / 60), 33 + 57 / 60], [-(73 + 47 / 60), 40 + 38 / 60]);
  expect(length(route, { edges: "rhumb", ellipsoid }) / 1852).toBeCloseTo(2164.6, 1);
  expect(length(route, { edges: "great-circle", ellipsoid }) / 1852).toBeCloseTo(2144, 0);
});

describe.each(EDGE_KINDS)("a %s edge", (edges) => {
  const options = { edges, antimeridian: "shortest" };

  test.each(ROUTES)("from %j to %j follows its definition", (from, to) => {
    const [edge, curve] = [edgeBetween(from, to, options), TRUE_CURVES[edges](from, to)];
    const chords = (count) =>
      Array.from({ length: count }, (_, k) => metresBetween(curve(k / count), curve((k + 1) / count))).reduce(
        (sum, metres) => sum + metres,
      );
    // Chords fall short with the square of their length, so two sums give the limit.
    expect(edge.length).toBeCloseTo((4 * chords(1000) - chords(500)) / 3, 2);
    expect([edge.pointAt(0), edge.pointAt(1)]).toEqual([from, to]);
    for (const t of [0.1, 0.5, 0.77]) {
      const [lon, lat] = curve(t);
      expect(edge.latitudeAt(lon)).toBeCloseTo(lat, 9);
      expect(metresLeftOf(curve, edge.pointAt(t))).toBeCloseTo(0, 5);
    }
    if (edges === "rhumb" || edges === "geodesic")
      expect(edgeBetween(from, edge.pointAt(0.3), options).length).toBeCloseTo(0.3 * edge.length, 4);
  });

  test("has every one of its points in its box", () => {
    check(150, ends, between(0, 1), ([from, to], t) => {
      const { box, pointAt } = edgeBetween(from, to, options);
      const isPolar = Math.max(Math.abs(from[1]), Math.abs(to[1])) === 90;
      const [lon, lat] = isPolar ? pointAt(t) : TRUE_CURVES[edges](from, to)(t);
      expect(lat).toBeGreaterThanOrEqual(box.south - 1e-12);
      expect(lat).toBeLessThanOrEqual(box.north + 1e-12);
      const width = box.east - box.west + (box.west > box.east ? 360 : 0);
      const slack = 1e-12 / Math.cos((lat * Math.PI) / 180);
      expect((lon - box.west + 720 + slack) % 360).toBeLessThanOrEqual(width + 2 * slack);
    });
  });

  test("has a box that is no taller than it must be", () => {
    const curve = TRUE_CURVES[edges](...ROUTES[1]);
    const north = Math.max(...Array.from({ length: 2001 }, (_, k) => curve(k / 2000)[1]));
    const box = boundingBox(line(...ROUTES[1]), options);
    expect(box).toEqual({ west: 139.8, south: 35.6, east: -122.4, north: expect.closeTo(north, 4) });
  });

  test("is densified to a length without moving", () => {
    const { coordinates } = densify(line(...ROUTES[2]), 500_000, options);
    const steps = coordinates.slice(1).map((to, k) => length(line(coordinates[k], to), options));
    expect(Math.max(...steps)).toBeLessThanOrEqual(500_000);
    expect(steps.length).toBeLessThan(40);
    for (const vertex of coordinates)
      expect(metresLeftOf(TRUE_CURVES[edges](...ROUTES[2]), vertex)).toBeCloseTo(0, 5);
  });

  test.each([1000, 1])("is followed by lat-lon edges to within %i m", (tolerance) => {
    for (const route of [ROUTES[2], ROUTES[3]]) {
      const { coordinates } = toLatLon(line(...route), tolerance, options);
      const stride = Math.ceil(coordinates.length / 50);
      for (let k = 1; k < coordinates.length; k += stride) {
        const middle = TRUE_CURVES["lat-lon"](coordinates[k - 1], coordinates[k])(0.5);
        expect(Math.abs(metresLeftOf(TRUE_CURVES[edges](...route), middle))).toBeLessThan(tolerance);
      }
    }
  });

  test("encloses a pole, which its box then holds", () => {
    const cap = polygonOf("0 -70, 90 -75, 180 -70, -90 -75");
    expect(boundingBox(cap, options)).toEqual({ west: -180, south: -90, east: 180, north: -70 });
    expect(contains(cap, point(33, -90), options)).toBe(true);
    const plain = toLatLon(cap, 1, options);
    expect(area(plain, { antimeridian: "literal" }) / area(cap, options)).toBeCloseTo(1, 5);
  });

  test("has no latitude at a longitude that it does not reach", () => {
    expect(edgeBetween([170, 0], [-170, 10], options).latitudeAt(0)).toBeUndefined();
  });
});

test.each(["rhumb", "great-circle", "geodesic"])("the longitude of a pole does not matter: %s", (edges) => {
  for (const lon of [0, 90, 175, -180]) {
    const wedge = polygonOf(`170 80, -170 80, ${lon} 90`);
    const options = { edges, antimeridian: "shortest" };
    expect(boundingBox(wedge, options)).toEqual({ west: 170, south: 80, east: -170, north: 90 });
    expect(area(wedge, options) / area(polygonOf("-10 80, 10 80, 0 90"), options)).toBeCloseTo(1, 12);
  }
});

test("a geodesic between opposite meridians passes over the pole", () => {
  const edge = edgeBetween([30, 80], [-150, 80], { edges: "geodesic" });
  expect(edge.length).toBeCloseTo(metresBetween([30, 80], [-150, 80]), 6);
  expect(edge.pointAt(0.5)[1]).toBeCloseTo(90, 10);
  expect(edge.box.north).toBe(90);
});

test.each([
  [() => densify(lineOf("0 0, 10 10"), 0), /give metres above 0/],
  [() => densify(lineOf("0 0, 10 10"), 1e-6), /more than 5000000 vertices/],
  [() => toLatLon(lineOf("0 0, 10 10"), Number.NaN), /The tolerance is NaN/],
  [() => edgeBetween([0, 0], [1, 1]).pointAt(2), /from 0 to 1/],
])("a request that cannot be met is refused: %#", (call, message) => {
  expect(call).toThrow(message);
});
