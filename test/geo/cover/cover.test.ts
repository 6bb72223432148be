import { describe, expect, test } from "vitest";
import { coverArea } from "../../../src/geo/cover/cover.ts";
import { bufferShape } from "../../../src/geo/distance/buffer.ts";
import { boxShape, readShape } from "../../../src/geo/read-shape.ts";

const box = (west, south, east, north) => boxShape({ west, south, east, north });
const shape = (type, coordinates, edges) => readShape({ type, coordinates }, { edges });
const polygon = (ring, edges) => shape("Polygon", [[...ring, ring[0]]], edges);
const indexesOf = ({ chosen }) => chosen.map(({ index }) => index);
const METHODS = ["fewest", "in-order"];
const WHOLE = { coveredFraction: 1, gaps: null };

test("beats the greedy choice, and proves it", () => {
  const footprints = [box(1.5, 0, 6.5, 1), box(0, 0, 4, 1), box(4, 0, 8, 1)];
  expect(coverArea(box(0, 0, 8, 1), footprints, "fewest")).toEqual({
    ...WHOLE,
    chosen: [1, 2].map((index) => ({ index, addedFraction: expect.closeTo(0.5, 12) })),
    provenFewest: true,
  });
});

test("in order, each spot gets the first footprint that has it", () => {
  const footprints = [box(2, 0, 4, 1), box(2.5, 0, 3, 1), box(0, 0, 8, 1), box(-1, -1, 9, 2)];
  expect(coverArea(box(0, 0, 8, 1), footprints, "in-order").chosen).toEqual([
    { index: 0, addedFraction: expect.closeTo(0.25, 12) },
    { index: 2, addedFraction: expect.closeTo(0.75, 12) },
  ]);
  expect(indexesOf(coverArea(box(0, 0, 8, 1), footprints, "fewest"))).toEqual([2]);
});

describe.each(METHODS)("%s", (method) => {
  test("with nothing to cover with, the area is the gap", () => {
    const useless = [
      box(1, 0, 2, 1),
      shape("Point", [0.5, 0.5]),
      shape("LineString", [
        [0, 0],
        [1, 1],
      ]),
      shape("MultiPoint", []),
    ];
    for (const footprints of [[], useless]) {
      const { gaps, ...rest } = coverArea(box(0, 0, 1, 1), footprints, method);
      expect(rest).toEqual({ chosen: [], coveredFraction: 0, provenFewest: true });
      expect(readShape(gaps).box).toEqual({ west: 0, south: 0, east: 1, north: 1 });
    }
    expect(coverArea(shape("MultiPoint", []), useless, method)).toMatchObject({ chosen: [], gaps: null });
  });

  test.each([1e-13, 1e-9, 1e-7, 1e-6, 1.7e-6])(
    "a sliver of %f° is no gap and pulls in no image",
    (sliver) => {
      const tiles = [box(0, 0, 1, 1), box(1 + sliver, 0, 2, 1)];
      for (const area of [
        box(0.2, 0, 1.8, 1),
        shape("LineString", [
          [0.2, 0.5],
          [1.8, 0.5],
        ]),
      ]) {
        expect(coverArea(area, tiles, method)).toMatchObject(WHOLE);
        expect(indexesOf(coverArea(area, [...tiles, box(0.9, 0, 1.1, 1)], method))).not.toContain(2);
      }
      expect(coverArea(shape("Point", [1 + sliver / 2, 0.5]), tiles, method)).toMatchObject(WHOLE);
    },
  );

  test("a crack of a metre is a gap, and pulls in an image", () => {
    const tiles = [box(0, 0, 1, 1), box(1.00001, 0, 2, 1)];
    const cracked = coverArea(box(0, 0, 2, 1), tiles, method);
    expect(cracked.coveredFraction).toBeCloseTo(1 - 0.00001 / 2, 12);
    expect(readShape(cracked.gaps).box).toEqual({ west: 1, south: 0, east: 1.00001, north: 1 });
    expect(indexesOf(coverArea(box(0, 0, 2, 1), [...tiles, box(0.9, 0, 1.1, 1)], method))).toEqual([0, 1, 2]);
  });

  test("a neighbour that overlaps the area by rounding is not chosen", () => {
    for (const overlap of [1e-9, 1e-6]) {
      expect(coverArea(box(0, 0, 1, 1), [box(1 - overlap, 0, 2, 1)], method)).toMatchObject({
        chosen: [],
        coveredFraction: 0,
      });
    }
  });

  test("slivers that lead off a true gap are no part of it", () => {
    const tiles = [box(0, 0, 1, 1), box(1 + 1e-6, 0, 2, 1), box(0, 1 + 1e-7, 1 - 1e-7, 2 - 1e-7)];
    const { gaps } = coverArea(box(0, 0, 2, 2), tiles, method);
    expect(gaps.type).toBe("Polygon");
    expect(Object.values(readShape(gaps).box)).toEqual(
      [1, 1, 2, 2].map((degrees) => expect.closeTo(degrees, 5)),
    );
  });

  test("an area smaller than a sliver is still covered", () => {
    const speck = bufferShape(shape("Point", [1, 0.5]), 0.01);
    expect(coverArea(speck, [box(0, 0, 1, 1), box(1, 0, 2, 1)], method)).toMatchObject({
      ...WHOLE,
      chosen: { length: 2 },
    });
    expect(coverArea(speck, [box(0, 0, 1, 1)], method).coveredFraction).toBeCloseTo(0.5, 3);
  });

  test("a gap across the antimeridian is cut there", () => {
    const { gaps, coveredFraction } = coverArea(
      box(176, 0, -176, 1),
      [box(170, -1, 179, 2), box(-179, -1, -170, 2)],
      method,
    );
    expect([gaps.type, coveredFraction]).toEqual(["MultiPolygon", expect.closeTo(0.75, 12)]);
    expect(readShape(gaps).box).toEqual({ west: 179, south: 0, east: -179, north: 1 });
  });

  test("the hole that an orbit leaves at the pole", () => {
    const sectors = [-180, -60, 60].map((west) => box(west, 70, west + 120, 88));
    const cap = box(-180, 80, 180, 90);
    expect(readShape(coverArea(cap, sectors, method).gaps).box).toEqual({
      west: -180,
      south: 88,
      east: 180,
      north: 90,
    });
    const overPole = polygon(
      [
        [0, 86],
        [90, 86],
        [180, 86],
        [-90, 86],
      ],
      "geodesic",
    );
    expect(coverArea(cap, [...sectors, overPole], method)).toMatchObject({ ...WHOLE, chosen: { length: 4 } });
  });

  test("the globe", () => {
    const halves = [box(-180, -90, 0, 90), box(0, -90, 180, 90)];
    expect(coverArea(box(-180, -90, 180, 90), halves, method)).toMatchObject(WHOLE);
    expect(coverArea(box(-180, -90, 180, 90), [halves[1]], method).coveredFraction).toBeCloseTo(0.5, 12);
  });

  test("the kind of edge decides whether tiles abut", () => {
    const ring = (south, north) => [
      [0, south],
      [3, south],
      [3, north],
      [0, north],
    ];
    const area = box(0.5, 49.5, 2.5, 50.5);
    expect(
      coverArea(area, [polygon(ring(49, 50), "geodesic"), polygon(ring(50, 51), "geodesic")], method),
    ).toMatchObject(WHOLE);
    expect(
      coverArea(area, [polygon(ring(49, 50)), polygon(ring(50, 51), "geodesic")], method).gaps.type,
    ).toBe("Polygon");
  });

  test("a line is covered by length, also along a footprint's edge", () => {
    const line = shape(
      "LineString",
      [
        [178, 0],
        [179, 0],
        [-178, 0],
      ],
      "geodesic",
    );
    const { chosen, gaps } = coverArea(line, [box(177, 0, 178.5, 1), box(179.5, -1, -179, 0)], method);
    expect(chosen.map(({ addedFraction }) => addedFraction)).toEqual(
      [1 / 8, 3 / 8].map((share) => expect.closeTo(share, 12)),
    );
    expect(gaps).toEqual({
      type: "MultiLineString",
      coordinates: [
        [
          [178.5, 0],
          [179, 0],
          [179.5, 0],
        ],
        [
          [-179, 0],
          [-178, 0],
        ],
      ],
    });
  });

  test("a line along the antimeridian is covered from either side", () => {
    const line = shape("LineString", [
      [180, 0],
      [180, 2],
    ]);
    expect(coverArea(line, [box(179, 0, 180, 1), box(-180, 1, -179, 3)], method)).toMatchObject({
      ...WHOLE,
      chosen: { length: 2 },
    });
  });

  test("points are covered by number", () => {
    const points = shape("MultiPoint", [
      [0, 0],
      [180, 5],
      [7, 90],
      [50, 50],
    ]);
    const cover = coverArea(points, [box(0, 0, 1, 1), box(-180, 0, -170, 10), box(100, 80, 110, 90)], method);
    expect(cover).toMatchObject({ coveredFraction: 0.75, gaps: { type: "Point", coordinates: [50, 50] } });
  });

  test("the points of a mixed area are covered too, though the shares are of its surface", () => {
    const geometries = [
      {
        type: "Polygon",
        coordinates: [
          [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 0],
          ],
        ],
      },
      {
        type: "MultiPoint",
        coordinates: [
          [5, 5],
          [9, 9],
        ],
      },
    ];
    const cover = coverArea(
      readShape({ type: "GeometryCollection", geometries }),
      [box(4, 4, 6, 6), box(0, 0, 1, 1)],
      method,
    );
    expect(cover.chosen.map(({ addedFraction }) => addedFraction)).toEqual([0, 1]);
    expect(cover.gaps).toEqual({ type: "Point", coordinates: [9, 9] });
  });
});

test("an unknown method is refused", () => {
  expect(() => coverArea(box(0, 0, 1, 1), [], "best")).toThrow('Unknown way to cover "best"');
});
