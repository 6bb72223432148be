// For any two kinds of edge, the answer is right when shapes are over 1 cm apart or over 1 cm into each other.
import { describe, expect, test } from "vitest";
import { contains, EDGE_KINDS, intersects, overlapArea } from "../../src/geo/index.ts";
import { Geodesic, line, point, polygon, travel } from "./support/geometries.ts";
import { anywhere, runs, seeded } from "./support/random.ts";
import { metresLeftOf, TRUE_CURVES } from "./support/true-curves.ts";

const CLEARANCE = 0.0101;

/** An edge of 100 m to 3,000 km, often across the antimeridian or the equator, or beside a pole. */
function anyEdge(random, kind) {
  const metres = 10 ** random(2, 6.5);
  const [lon, lat] = anywhere(random);
  const places = [
    [lon, lat],
    [180, lat],
    [lon, 0],
    [lon, 90 * Math.sign(lat)],
  ];
  const place = places[Math.floor(random(0, 4))];
  const nearPole = (90 - Math.abs(place[1])) * 111e3 < metres;
  const middle = nearPole ? travel([lon, 90 * Math.sign(lat)], 0, metres * random(1, 2)) : place;
  const azimuth = random() < 0.3 ? 90 * Math.floor(random(0, 4)) + 10 ** random(-9, 0) : random(0, 360);
  const ends = [travel(middle, azimuth + 180, metres / 2), travel(middle, azimuth, metres / 2)];
  const curve = TRUE_CURVES[kind](...ends);
  const leftOf = (t, offset) => {
    const [here, ahead] = [curve(t), curve(t + 1e-3)];
    return travel(here, Geodesic.WGS84.Inverse(here[1], here[0], ahead[1], ahead[0]).azi1 - 90, offset);
  };
  return { metres, curve, leftOf, ends, triangle: polygon(...ends, leftOf(0.5, -metres / 3)) };
}

/** The least value of a smooth function on [0, 1], by ever finer samples. */
function least(valueAt) {
  let [t, best] = [0, Infinity];
  for (let step = 1 / 8, reach = 8; step > 1e-5; step /= 2, reach = 1) {
    const centre = t;
    for (let k = -reach; k <= reach; k++) {
      const next = centre + k * step;
      const value = next >= 0 && next <= 1 ? valueAt(next) : Infinity;
      if (value < best) [t, best] = [next, value];
    }
  }
  return best;
}

describe.each(EDGE_KINDS.flatMap((a) => EDGE_KINDS.map((b) => [a, b])))("%s against %s", (first, second) => {
  const options = { edges: [first, second], antimeridian: "shortest" };

  test("a point or a corner that stops 1 cm short of an edge, or goes 1 cm past it", () => {
    const random = seeded(1);
    for (let run = 0; run < runs(10); run++) {
      const { metres, leftOf, ends, triangle } = anyEdge(random, first);
      const t = random(0.2, 0.8);
      const base = [leftOf(t - 0.02, metres / 10), leftOf(t + 0.02, metres / 10)];
      for (const offset of [CLEARANCE, -CLEARANCE]) {
        const tip = leftOf(t, offset);
        const answers = [
          contains(triangle, point(...tip), options),
          intersects(line(...ends), line(base[0], tip), options),
          intersects(triangle, polygon(tip, ...base), options),
          overlapArea(triangle, polygon(tip, ...base), options) > 0,
        ];
        expect(answers, JSON.stringify([triangle, tip, base])).toEqual(answers.map(() => offset < 0));
      }
    }
  });

  test("an edge that runs along another and grazes it by 1 cm, or misses it by 1 cm", () => {
    const random = seeded(2);
    for (let run = 0; run < runs(3); run++) {
      const { metres, curve, leftOf, triangle } = anyEdge(random, first);
      const stops = [random(0.2, 0.4), random(0.6, 0.8)];
      const endsAt = (offset) => stops.map((t) => leftOf(t, offset));
      const gapAt = (offset) => {
        const other = TRUE_CURVES[second](...endsAt(offset));
        return least((t) => metresLeftOf(curve, other(t)));
      };
      let offset = 0;
      for (const wanted of [CLEARANCE, -CLEARANCE]) {
        for (let gap = gapAt(offset); Math.abs(gap - wanted) > 1e-4; gap = gapAt(offset))
          offset += wanted - gap;
        const other = polygon(...endsAt(offset), leftOf(0.5, metres / 3));
        const answers = [intersects(triangle, other, options), overlapArea(triangle, other, options) > 0];
        expect(answers, JSON.stringify([triangle, other])).toEqual([wanted < 0, wanted < 0]);
      }
    }
  });
});
