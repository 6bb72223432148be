import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  area,
  contains,
  difference,
  EDGE_KINDS,
  intersection,
  intersects,
  length,
  overlapArea,
  prepareArea,
  readShape,
  toGeoJson,
  union,
} from "../../src/geo/index.ts";
import { differenceOf, intersectionOf, regionArea, regionOf, unionOf } from "../../src/geo/overlay/region.ts";
import { between, check, KIND_PAIRS, polygons } from "./support/arbitraries.ts";
import { box, collection, point } from "./support/geometries.ts";

const read = (edges) => ({ edges, antimeridian: "shortest" });
const literally = (edges) => ({ edges, antimeridian: "literal" });

/** Square metres: what a strip of this width along every edge comes to. */
const slack = (metres, ...geometries) => metres * (1 + length(collection(...geometries), read("lat-lon")));

describe.each(KIND_PAIRS)("%s against %s", (first, second) => {
  const options = read([first, second]);
  const swapped = read([second, first]);

  test("intersects and overlapArea are symmetric, agree, and the overlap is at most the smaller area", () => {
    check(60, polygons(2), ([a, b]) => {
      const overlap = overlapArea(a, b, options);
      expect(intersects(b, a, swapped)).toBe(intersects(a, b, options));
      expect(Math.abs(overlapArea(b, a, swapped) - overlap)).toBeLessThanOrEqual(slack(1e-8, a, b));
      expect(overlap).toBeGreaterThanOrEqual(0);
      expect(overlap).toBeLessThanOrEqual(Math.min(area(a, read(first)), area(b, read(second))));
      expect(intersects(a, b, options) || overlap <= slack(1e-6, a, b)).toBe(true);
    });
  });

  test("a shape cut in two overlaps by the sum of its halves", () => {
    check(30, polygons(2), ([a, b]) => {
      const cut = a.coordinates[0][1][0];
      const quarters = [-2, -1, 0, 1].map((k) => {
        const [west, east] = [cut + 90 * k, cut + 90 * k + 90];
        return {
          type: "Polygon",
          coordinates: [
            [
              [west, 0],
              [west, -90],
              [east, -90],
              [east, 0],
              [east, 90],
              [west, 90],
              [west, 0],
            ],
          ],
        };
      });
      const halves = [quarters.slice(0, 2), quarters.slice(2)].map((half) =>
        intersection(a, collection(...half), read(first)),
      );
      const sum = halves.reduce(
        (total, half) =>
          total +
          (half ? overlapArea(half, toGeoJson(readShape(b, read(second))), literally([first, second])) : 0),
        0,
      );
      expect(Math.abs(sum - overlapArea(a, b, options))).toBeLessThan(slack(1e-5, a, b));
    });
  });

  test("intersection, difference and union add up", () => {
    check(40, polygons(2), ([a, b]) => {
      const [p, q] = [regionOf(readShape(a, read(first))), regionOf(readShape(b, read(second)))];
      const [both, only, either] = [intersectionOf(p, q), differenceOf(p, q), unionOf([p, q])].map(
        regionArea,
      );
      expect(Math.abs(both + only - regionArea(p))).toBeLessThan(slack(1e-5, a, b));
      expect(Math.abs(only + regionArea(q) - either)).toBeLessThan(slack(1e-5, a, b));
      expect(Math.abs(both - overlapArea(a, b, options))).toBeLessThan(slack(1e-5, a, b));
    });
  });
});

describe.each(EDGE_KINDS)("%s", (kind) => {
  const options = read(kind);
  const spot = fc.tuple(between(0.01, 0.99), between(0.01, 0.99));
  const spotIn = ({ west, south, east, north }, [x, y]) =>
    point(west + x * ((east - west + 360) % 360 || 360 * Number(east !== west)), south + y * (north - south));

  test("an overlay's geometry has the overlay's area and holds the right points", () => {
    check(80, polygons(2), fc.array(spot, { minLength: 8, maxLength: 8 }), ([a, b], spots) => {
      const [areaOfA, areaOfB, overlap] = [area(a, options), area(b, options), overlapArea(a, b, options)];
      const cases = [
        [intersection, overlap, (inA, inB) => inA && inB],
        [difference, areaOfA - overlap, (inA, inB) => inA && !inB],
        [union, areaOfA + areaOfB - overlap, (inA, inB) => inA || inB],
      ];
      const bounds = readShape(collection(a, b), options).box;
      const isBroad = bounds.north - bounds.south > 1e-6 && Math.abs(bounds.east - bounds.west) > 1e-6;
      for (const [operation, expected, rule] of cases) {
        const result = operation(a, b, options) ?? collection();
        expect(Math.abs(area(result, literally(kind)) - expected), operation.name).toBeLessThan(
          slack(1e-5, a, b),
        );
        for (const probe of isBroad ? spots.map((each) => spotIn(bounds, each)) : []) {
          const isIn = rule(intersects(a, probe, options), intersects(b, probe, options));
          expect(intersects(result, probe, literally(kind)), operation.name).toBe(isIn);
        }
      }
    });
  });

  test("a shape holds itself, overlaps itself wholly, and survives being written out", () => {
    check(80, polygons(1), ([a]) => {
      const shape = readShape(a, options);
      const again = readShape(toGeoJson(shape), literally(kind));
      expect(contains(a, a, options)).toBe(true);
      expect(difference(a, a, options)).toBeNull();
      expect(prepareArea(shape).overlap(again)).toMatchObject({ aoiFraction: 1, imageFraction: 1 });
    });
  });

  test("the boxes of an area hold all of it, and classify never contradicts intersects or contains", () => {
    check(60, polygons(3), fc.constantFrom(2, 4, 32), spot, spot, ([a, b, c], most, from, to) => {
      const shape = readShape(collection(a, b), options);
      const prepared = prepareArea(shape);
      const boxes = prepared.boxes(most);
      const cover = collection(...boxes.map(({ west, south, east, north }) => box(west, south, east, north)));
      expect(boxes.length).toBeLessThanOrEqual(most);
      expect(prepared.isWithin(readShape(cover, literally("lat-lon")))).toBe(true);

      const bounds = readShape(c, options).box;
      const [[west, south], [east, north]] = [
        from,
        [from[0] + to[0] / 9, Math.min(1, from[1] + to[1] / 9)],
      ].map((each) => spotIn(bounds, each).coordinates);
      const probe = readShape(box(west, south, east, Math.min(90, north)), literally("lat-lon"));
      const verdict = prepared.classify(probe.box);
      const { imageFraction } = prepared.overlap(probe);
      if (verdict === "inside") expect([prepared.intersects(probe), imageFraction]).toEqual([true, 1]);
      if (verdict === "outside") expect([prepared.intersects(probe), imageFraction]).toEqual([false, 0]);
    });
  });

  test("turning both shapes about the polar axis changes no overlap", () => {
    check(50, polygons(2), between(-180, 180), ([a, b], angle) => {
      const turn = ({ coordinates }) => ({
        type: "Polygon",
        coordinates: [coordinates[0].map(([lon, lat]) => [lon + angle, lat])],
      });
      expect(Math.abs(overlapArea(turn(a), turn(b), options) - overlapArea(a, b, options))).toBeLessThan(
        slack(1e-5, a, b),
      );
    });
  });
});
