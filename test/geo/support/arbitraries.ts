import fc from "fast-check";
import { EDGE_KINDS } from "../../../src/geo/index.ts";
import { polygon, travel } from "./geometries.ts";
import { runs, SEED } from "./random.ts";

export function check(usualRuns, ...args) {
  fc.assert(fc.property(...args), { numRuns: runs(usualRuns), seed: SEED, endOnFailure: true });
}

export const KIND_PAIRS = EDGE_KINDS.flatMap((a, k) => EDGE_KINDS.slice(k).map((b) => [a, b]));

/** Evenly spread, unlike fc.double, nearly all of whose values are tiny. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })).map((step) => low + ((high - low) * step) / 2 ** 30);

const nudge = fc.oneof(
  { weight: 6, arbitrary: fc.constant(0) },
  fc.constantFrom(3e-14, -3e-14, 1e-12, -1e-11, 1e-9, -1e-7),
);
const cell = fc.noBias(fc.integer({ min: -2, max: 2 }));
const gridVertices = fc.array(fc.tuple(cell, cell, nudge, nudge), { minLength: 3, maxLength: 7 });
/** Longitude, latitude and spacing: over the equator, the antimeridian and the poles, from metres to continents. */
const grid = fc.constantFrom(
  [0, 0, 1],
  [180, 0, 10],
  [-179.9, 60, 0.1],
  [20, 80, 5],
  [170, -50, 20],
  [12.3, 45.6, 1e-5],
);

/** Not at a pole: the course of a rhumb line depends on the logarithm of its distance from there. */
const nudgeLatitude = (lat, by) => (Math.abs(lat) === 90 ? lat : lat + by);

/** Polygons on one coarse grid: full of shared vertices and edges, near misses and crossed rings. */
const onGrid = (count) =>
  fc
    .tuple(grid, fc.array(gridVertices, { minLength: count, maxLength: count }))
    .map(([[lon, lat, step], rings]) =>
      rings.map((vertices) =>
        polygon(
          ...vertices.map(([x, y, dx, dy]) => [lon + step * x + dx, nudgeLatitude(lat + step * y, dy)]),
        ),
      ),
    );

export const place = fc.oneof(
  fc.tuple(between(-180, 180), between(-89, 89)),
  fc.tuple(fc.constantFrom(180, -180, 179.999, 0), fc.constantFrom(0, 45, -70, 89.9, 90, -90)),
);

/** Star-shaped polygons close to one another, anywhere. */
const stars = (count) =>
  fc
    .tuple(
      place,
      between(1, 6.5),
      fc.array(fc.tuple(between(0, 360), fc.array(between(0.3, 1), { minLength: 3, maxLength: 8 })), {
        minLength: count,
        maxLength: count,
      }),
    )
    .map(([centre, magnitude, rings]) =>
      rings.map(([turn, reaches]) => {
        const middle = travel(centre, turn, 0.4 * 10 ** magnitude);
        return polygon(
          ...reaches.map((reach, k) =>
            travel(middle, turn + (360 * k) / reaches.length, reach * 10 ** magnitude),
          ),
        );
      }),
    );

/** To be read with `antimeridian: "shortest"`. */
export const polygons = (count) => fc.oneof({ weight: 2, arbitrary: onGrid(count) }, stars(count));

/** The ends of an edge, from a millimetre long to most of the way round. */
export const ends = fc.oneof(
  fc
    .tuple(place, fc.oneof(between(0, 360), fc.constantFrom(0, 90, 180, 1e-7, 89.9999999)), between(-3, 7.25))
    .map(([from, azimuth, magnitude]) => [from, travel(from, azimuth, 10 ** magnitude)]),
  fc
    .tuple(between(-180, 180), between(1, 89), between(1, 89), fc.constantFrom(180, 179.999999, 179.9, 90))
    .map(([lon, from, to, run]) => [
      [lon, from],
      [lon + run, to],
    ]),
);
