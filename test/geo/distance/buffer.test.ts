import { expect, test } from "vitest";
import { bufferShape, gradedBuffer } from "../../../src/geo/distance/buffer.ts";
import { prepareWithinDistance } from "../../../src/geo/distance/within-distance.ts";
import { regionArea, regionOf } from "../../../src/geo/overlay/region.ts";
import { prepareArea } from "../../../src/geo/prepared-area.ts";
import { boxShape, readShape } from "../../../src/geo/read-shape.ts";
import { toGeoJson } from "../../../src/geo/to-geojson.ts";
import { lineOf } from "../support/geometries.ts";
import { runs, seeded } from "../support/random.ts";
import {
  awkwardPlace,
  edgesOfShape,
  metresBetween,
  pick,
  pointShape,
  shapeAround,
  travel,
} from "./shapes.ts";

const areaOf = (shape) => regionArea(regionOf(shape));
const GLOBE = boxShape({ west: -180, south: -90, east: 180, north: 90 });

/** The polygon's outline is at the radius, and it holds what is nearer and nothing that is further. */
function expectBuffer(random, shape, radius, coarsest) {
  const { buffer, share } = gradedBuffer(shape, radius);
  const { intersects } = prepareArea(buffer);
  const [inner, outer] = [1 - share, 1 + share].map((scale) => prepareWithinDistance(shape, radius * scale));
  const [edges, outline] = [shape, buffer].map(edgesOfShape);
  const label = JSON.stringify([radius, shape.edges, shape.vertexCount < 20 && toGeoJson(shape)]);
  expect(share, label).toBeLessThanOrEqual(coarsest);
  for (let sample = 0; sample < 40; sample++) {
    const from = pick(random, edges).pointAt(random(-0.2, 1.2));
    const point = pointShape(
      travel(from, random(0, 360), radius * pick(random, [random(0, 2), 1 - 2 * share, 1 + 2 * share])),
    );
    if (inner.intersects(point)) expect(intersects(point), label).toBe(true);
    if (!outer.intersects(point)) expect(intersects(point), label).toBe(false);
    const [lon, lat] = pick(random, outline).pointAt(random());
    if (Math.abs(lon) === 180 || Math.abs(lat) === 90) continue;
    expect(
      [inner, outer].map((area) => area.intersects(pointShape([lon, lat]))),
      label,
    ).toEqual([false, true]);
  }
}

test("follows the true distance from any shape, anywhere", () => {
  const random = seeded(4);
  for (let run = 0; run < runs(30); run++) {
    const radius = 10 ** random(3, 6.9);
    const size = Math.min(2e6, radius * 10 ** random(-2, 1));
    const shape = shapeAround(random, awkwardPlace(random), size);
    // An edge that bends more tightly than the radius is intricate: its inner side folds over.
    const mayFold = shape.edges === "lat-lon" || shape.edges === "rhumb";
    expectBuffer(random, shape, radius, mayFold ? 1e-3 : 1e-5);
  }
});

test("a thin margin around long straight edges is true, and has few vertices", () => {
  const random = seeded(7);
  const lat = () => pick(random, [random(-90, 90), random(-90, 90), random(80, 90), -90, 0]);
  const lon = () => pick(random, [random(-180, 180), random(-180, 180), 180, -180]);
  for (let run = 0; run < runs(12); run++) {
    const [south, north] = [lat(), lat()].sort((a, b) => a - b);
    const coordinates = [south, north].map((end) => [lon(), end]);
    const shape =
      run % 2 === 0
        ? boxShape({ west: lon(), south, east: lon(), north })
        : readShape({ type: "LineString", coordinates }, { antimeridian: "literal" });
    // True distances are decided to 1 mm, which the tolerance must exceed.
    expectBuffer(random, shape, 10 ** random(2.5, 4), 1e-4);
  }
  const sliver = boxShape({ west: 0, south: 83.671875, east: -62.171875, north: 83.78125 });
  expect(bufferShape(sliver, 1).vertexCount).toBeLessThan(5000);
});

test("a margin too thin to trace beside a long curve is refused, unless it is too thin to tell from none", () => {
  const line = readShape(lineOf("-70 40, 100 50"), { edges: "geodesic" });
  expect(() => bufferShape(line, 1e-3)).toThrow(/too intricate/);
  expect(bufferShape(line, 1e-9)).toBe(line);
});

test.each([8.1e6, 10_001_965.729, 1.2e7, 1.9e7, 19_990_000])("a radius of %f m", (radius) => {
  const random = seeded(5);
  for (const centre of [
    [0, 0],
    [180, 40],
    [20, -90],
  ])
    expectBuffer(random, pointShape(centre), radius, 1e-5);
  expectBuffer(random, shapeAround(random, [100, 30], 2e4, "LineString"), radius, 1e-5);
});

test("a noisy track that doubles back on itself", () => {
  const random = seeded(6);
  const coordinates = [[179.99, 70]];
  for (let step = 0; step < 300; step++) coordinates.push(travel(coordinates[step], random(-60, 240), 100));
  expectBuffer(
    random,
    readShape({ type: "LineString", coordinates }, { antimeridian: "shortest" }),
    300,
    1e-4,
  );
});

test("a corridor that overlaps itself has no pinholes", () => {
  const track = lineOf(
    "53.74691711725983 -45.236592413398725, 53.58432470514223 -45.2435660751922, " +
      "53.56172492508906 -45.11863707661017, 53.745203056056795 -45.158716763332485",
  );
  const { contains } = prepareWithinDistance(readShape(track, { edges: "great-circle" }), 5356.7826903735795);
  expect(contains(boxShape({ west: 53.58, south: -45.18, east: 53.59, north: -45.17 }))).toBe(true);
});

test("a circle and a corridor have their areas", () => {
  for (const radius of [0.001, 1000]) {
    expect(areaOf(bufferShape(pointShape([180, 60]), radius)) / (Math.PI * radius ** 2)).toBeCloseTo(
      1,
      radius < 1 ? 2 : 4,
    );
  }
  const line = readShape(
    {
      type: "LineString",
      coordinates: [
        [0, 89],
        [180, 89],
      ],
    },
    { edges: "geodesic" },
  );
  expect(
    areaOf(bufferShape(line, 500)) / (1000 * metresBetween([0, 89], [180, 89]) + Math.PI * 500 ** 2),
  ).toBeCloseTo(1, 4);
});

test("a circle around a pole is a cap, and the globe stays the globe", () => {
  const cap = boxShape({ west: -180, south: 80, east: 180, north: 90 });
  expect(areaOf(bufferShape(pointShape([5, 90]), metresBetween([0, 80], [0, 90]))) / areaOf(cap)).toBeCloseTo(
    1,
    9,
  );
  expect(areaOf(bufferShape(GLOBE, 1000)) / areaOf(GLOBE)).toBeCloseTo(1, 12);
  expect(areaOf(bufferShape(pointShape([5, 5]), 2.1e7))).toBe(areaOf(GLOBE));
});

test("overlap and containment go by the polygon", () => {
  const circle = prepareWithinDistance(pointShape([180, 0]), 10_000);
  const box = (west, south, east, north) => boxShape({ west, south, east, north });
  expect(circle.overlap(box(179, 0, 180, 1)).aoiFraction).toBeCloseTo(0.25, 6);
  expect([box(179, -1, -179, 1), box(179, -1, -179.92, 1)].map(circle.isWithin)).toEqual([true, false]);
  expect([box(179.95, 0, -179.95, 0.05), box(179.95, 0, -179.95, 0.08)].map(circle.contains)).toEqual([
    true,
    false,
  ]);
});
