// Covers are checked with the overlay, which shares none of the cells and witnesses that choose them.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { coverArea } from "../../../src/geo/cover/cover.ts";
import {
  differenceOf,
  intersectionOf,
  regionArea,
  regionOf,
  unionOf,
} from "../../../src/geo/overlay/region.ts";
import { prepareArea } from "../../../src/geo/prepared-area.ts";
import { readShape } from "../../../src/geo/read-shape.ts";
import { awkwardPlace, edgesOfShape, pick, pointShape, shapeAround, travel } from "../distance/shapes.ts";
import { runs, seeded } from "../support/random.ts";

/** Shapes with any kinds of edge, often at a pole or the antimeridian. */
function scattered(random, type = "Polygon") {
  const [centre, size] = [awkwardPlace(random), 10 ** random(3.5, 4.7)];
  const nearby = () => shapeAround(random, travel(centre, random(0, 360), size * random()), size, "Polygon");
  return { area: shapeAround(random, centre, size, type), footprints: Array.from({ length: 8 }, nearby) };
}

/** Rings on a coarse grid: they share vertices and edges, and cross themselves. `jitter` opens slivers. */
function onGrid(random, jitter = 0) {
  const vertex = () => [178, 60].map((origin) => origin + Math.floor(random(0, 5)) + jitter * random(-1, 1));
  function ring() {
    const [a, b] = [vertex(), vertex()];
    const corners = random() < 0.5 ? [a, [b[0], a[1]], b, [a[0], b[1]]] : [a, b, vertex(), vertex()];
    const shape = readShape({ type: "Polygon", coordinates: [[...corners, a]] });
    // A spike that the antimeridian cuts off is a line, which needs covering but adds no surface.
    return regionArea(regionOf(shape)) > 1e8 && shape.lines.length === 0 ? shape : ring();
  }
  return { area: ring(), footprints: Array.from({ length: 8 }, ring) };
}

function forSeeds(check) {
  fc.assert(
    fc.property(fc.noShrink(fc.nat()), (seed) => check(seeded(seed))),
    { seed: 1, numRuns: runs(40) },
  );
}

describe.each([
  ["scattered shapes", scattered, 1e-5],
  ["shapes on a grid", onGrid, 1e-9],
  ["shapes nearly on a grid", (random) => onGrid(random, pick(random, [1e-13, 1e-10, 2e-7])), 2e-5],
])("%s", (_name, problemFrom, slack) => {
  function solve(random, method) {
    const { area, footprints } = problemFrom(random);
    const [whole, regions] = [regionOf(area), footprints.map(regionOf)];
    const shareOf = (region) => regionArea(region) / regionArea(whole);
    const coveredBy = (indexes) => intersectionOf(whole, unionOf(indexes.map((index) => regions[index])));
    const cover = coverArea(area, footprints, method);
    return {
      cover,
      chosen: cover.chosen.map(({ index }) => index),
      all: [...footprints.keys()],
      whole,
      shareOf,
      coveredBy,
    };
  }

  test.each(["fewest", "in-order"])("%s: the chosen images and the gaps make up the area", (method) => {
    forSeeds((random) => {
      const { cover, chosen, all, whole, shareOf, coveredBy } = solve(random, method);
      const gaps = readShape(cover.gaps ?? { type: "MultiPolygon", coordinates: [] }, {
        antimeridian: "literal",
      });
      const expectNear = (share, wanted) => expect(Math.abs(share - wanted)).toBeLessThan(slack);
      if (cover.gaps) expect([gaps.warnings, gaps.rewritten]).toEqual([[], false]);
      expectNear(shareOf(differenceOf(whole, unionOf([coveredBy(chosen), regionOf(gaps)]))), 0);
      expectNear(shareOf(regionOf(gaps)), 1 - cover.coveredFraction);
      expectNear(shareOf(coveredBy(all)), cover.coveredFraction);
      let sum = 0;
      for (const [at, { addedFraction }] of cover.chosen.entries()) {
        sum += addedFraction;
        expect(addedFraction).toBeGreaterThan(0);
        expectNear(shareOf(coveredBy(chosen.slice(0, at + 1))), sum);
        if (method === "in-order") expectNear(shareOf(coveredBy(all.slice(0, chosen[at] + 1))), sum);
      }
      expect(sum).toBeCloseTo(cover.coveredFraction, 12);
    });
  });

  test("dropping any of the fewest uncovers some of the area", () => {
    forSeeds((random) => {
      const { cover, chosen, coveredBy } = solve(random, "fewest");
      expect(cover.provenFewest).toBe(true);
      for (const dropped of chosen) {
        const lost = differenceOf(
          coveredBy([dropped]),
          coveredBy(chosen.filter((index) => index !== dropped)),
        );
        expect(regionArea(lost)).toBeGreaterThan(0.01);
      }
    });
  });
});

test("no smaller set of shapes on a grid covers as much", () => {
  forSeeds((random) => {
    const { area, footprints } = onGrid(random);
    const { chosen } = coverArea(area, footprints, "fewest");
    const regions = footprints.map((footprint) => intersectionOf(regionOf(area), regionOf(footprint)));
    const coverable = regionArea(unionOf(regions));
    for (let mask = 0; mask < 1 << regions.length; mask++) {
      const subset = regions.filter((_, index) => mask & (1 << index));
      if (subset.length === chosen.length - 1)
        expect(coverable - regionArea(unionOf(subset))).toBeGreaterThan(1);
    }
  });
});

test("each point of a line is in a chosen image if it is in any, and else in a gap", () => {
  forSeeds((random) => {
    const { area, footprints } = scattered(random, "LineString");
    const { chosen, gaps, coveredFraction } = coverArea(area, footprints, "fewest");
    const prepared = footprints.map(prepareArea);
    for (let sample = 0; sample < 30; sample++) {
      const point = pointShape(pick(random, edgesOfShape(area)).pointAt(random()));
      const isCoverable = prepared.some(({ intersects }) => intersects(point));
      expect(chosen.some(({ index }) => prepared[index].intersects(point))).toBe(isCoverable);
    }
    const lengthOf = (shape) => edgesOfShape(shape).reduce((sum, edge) => sum + edge.length(), 0);
    const bare = gaps ? lengthOf(readShape(gaps, { antimeridian: "literal" })) : 0;
    expect(bare / lengthOf(area)).toBeCloseTo(1 - coveredFraction, 4);
  });
});
