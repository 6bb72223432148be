// The short cuts of refinement must give what the general way gives.
import fc from "fast-check";
import { expect, test } from "vitest";
import { readPolygonText } from "../../src/geo/read/polygon-text.ts";
import { boxShape, readShape } from "../../src/geo/read-shape.ts";
import { IndexedShape } from "../../src/geo/relate/indexed-shape.ts";
import { shapesMeet } from "../../src/geo/relate/shapes-meet.ts";
import { runs, SEED } from "./support/random.ts";

const onGrid = (most) => fc.integer({ min: -3, max: 3 }).map((n) => (n * most) / 3);
const anywhere = (most) =>
  fc.noBias(fc.integer({ min: -(2 ** 30), max: 2 ** 30 })).map((n) => (n * most) / (2 ** 30 + 1));
const degrees = (most) =>
  fc.oneof(
    onGrid(most),
    anywhere(most),
    fc.tuple(anywhere(most), fc.nat(15)).map(([x, digits]) => +x.toFixed(digits)),
  );
const polygonsOf = (position) => {
  const ring = fc.array(position, { minLength: 3, maxLength: 7 }).map((open) => [...open, open[0]]);
  const rings = fc.array(ring, { minLength: 1, maxLength: 2 });
  return fc.oneof(
    rings.map((coordinates) => ({ type: "Polygon", coordinates })),
    fc
      .array(rings, { minLength: 1, maxLength: 2 })
      .map((coordinates) => ({ type: "MultiPolygon", coordinates })),
  );
};
const partsOf = ({ points, lines, polygons, box }) => ({ points, lines, polygons, box });
const literally = (geometry) => readShape(geometry, { antimeridian: "literal" });

test("a polygon read from its text is the one that is read from its JSON, to the last bit", () => {
  let read = 0;
  const position = fc.tuple(degrees(180), degrees(90));
  const property = fc.property(polygonsOf(position), fc.boolean(), (geometry, isSpaced) => {
    const text = JSON.stringify(geometry).replace(/[,:]/g, isSpaced ? "$& " : "$&");
    const shape = readPolygonText(text);
    if (!shape) return;
    expect(partsOf(shape)).toEqual(partsOf(literally(JSON.parse(text))));
    read++;
  });
  fc.assert(property, { seed: SEED, numRuns: runs(3000) });
  expect(read).toBeGreaterThan(300);
});

test.each([
  ["an open ring", "[[[0,0],[1,0],[1,1],[0,1]]]"],
  ["no area", "[[[0,0],[1,1],[2,2],[0,0]]]"],
  ["heights", "[[[0,0,5],[1,0,5],[1,1,5],[0,0,5]]]"],
  ["an exponent", "[[[0,0],[1e1,0],[1,1],[0,0]]]"],
  ["a longitude past 180", "[[[179,0],[181,0],[181,1],[179,0]]]"],
  ["a string", '[[[0,0],["1",0],[1,1],[0,0]]]'],
  ["no rings", "[]"],
  ["too deep a nest", "[[[[0,0],[1,0],[1,1],[0,0]]]]"],
  ["a second type", '[[[0,0],[1,0],[1,1],[0,0]]],"type":"MultiLineString"'],
])("a text with %s is left to the general reader", (_, coordinates) => {
  expect(readPolygonText(`{"type":"Polygon","coordinates":${coordinates}}`)).toBeUndefined();
});

test("a box or a point meets the polygons that meet it, also on the rim of the map", () => {
  const outcomes = { true: 0, false: 0 };
  const [lon, lat] = [180, 90].map((most) => fc.integer({ min: -6, max: 6 }).map((n) => (n * most) / 6));
  const footprints = polygonsOf(fc.tuple(onGrid(180), onGrid(90)));
  const property = fc.property(
    footprints,
    lon,
    lon,
    lat,
    lat,
    fc.boolean(),
    (geometry, west, east, a, b, isPoint) => {
      const box = isPoint
        ? { west, south: a, east: west, north: a }
        : { west, south: Math.min(a, b), east, north: Math.max(a, b) };
      const [area, footprint] = [boxShape(box), literally(geometry)].map((shape) => new IndexedShape(shape));
      // The short cut is taken only for the first of the two.
      const meets = shapesMeet(area, footprint);
      expect(meets).toBe(shapesMeet(footprint, area));
      outcomes[meets]++;
    },
  );
  fc.assert(property, { seed: SEED, numRuns: runs(5000) });
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(500);
});
