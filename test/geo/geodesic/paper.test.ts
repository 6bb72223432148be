// The numbers printed in C. F. F. Karney, "Geodesic intersections" (2023).
import { expect, test } from "vitest";
import { WGS84 } from "../../../src/geo/ellipsoid.ts";
import { basicIntersection, ORIGIN, separation } from "../../../src/geo/geodesic/basic-algorithm.ts";
import { closestIntersection } from "../../../src/geo/geodesic/closest.ts";
import { GeodesicIntersector } from "../../../src/geo/geodesic/intersector.ts";
import { segmentIntersection } from "../../../src/geo/geodesic/segment.ts";
import {
  asymmetricPolarLength,
  obliqueLength,
  spacingBounds,
  symmetricPolarLength,
} from "../../../src/geo/geodesic/spacing-bounds.ts";
import { surfaceOf } from "../../../src/geo/geodesic/surface.ts";
import { anyLine, seeded } from "../support/random.ts";

// n, πa, πb, 2Q, p_a, p_b, o_c, in units of πR.
const TABLES = [
  [0, 1, 1, 1, 1, 1, 1],
  [0.01, 1.0067, 0.9867, 0.9967, 1.0165, 1.023, 1.0017],
  [0.02, 1.0133, 0.9735, 0.9935, 1.0328, 1.0463, 1.0034],
  [0.03, 1.0199, 0.9605, 0.9904, 1.0487, 1.0698, 1.0052],
  [0.04, 1.0264, 0.9475, 0.9874, 1.0644, 1.0935, 1.0071],
  [0.05, 1.033, 0.9346, 0.9844, 1.0796, 1.1175, 1.009],
  [0.06, 1.0395, 0.9218, 0.9815, 1.0944, 1.1417, 1.011],
  [0.07, 1.046, 0.9091, 0.9788, 1.1088, 1.1661, 1.0131],
  [0.08, 1.0524, 0.8965, 0.976, 1.1227, 1.1906, 1.0153],
  [0.09, 1.0589, 0.884, 0.9734, 1.1361, 1.2153, 1.0175],
  [0.1, 1.0652, 0.8716, 0.9708, 1.149, 1.2402, 1.0198],
  [0.11, 1.0716, 0.8592, 0.9683, 1.1613, 1.2651, 1.0222],
  [0.12, 1.0779, 0.8469, 0.9659, 1.1732, 1.2901, 1.0246],
  [-0.01, 0.9933, 1.0134, 1.0034, 0.9832, 0.9773, 0.9984],
  [-0.02, 0.9866, 1.0269, 1.0068, 0.9662, 0.9549, 0.9967],
  [-0.03, 0.9799, 1.0405, 1.0104, 0.9491, 0.9327, 0.9952],
  [-0.04, 0.9731, 1.0542, 1.0141, 0.9317, 0.9109, 0.9936],
  [-0.05, 0.9663, 1.0681, 1.0178, 0.9143, 0.8893, 0.992],
  [-0.06, 0.9595, 1.082, 1.0217, 0.8968, 0.8681, 0.9905],
  [-0.07, 0.9527, 1.0961, 1.0257, 0.8792, 0.8472, 0.9889],
  [-0.08, 0.9459, 1.1103, 1.0297, 0.8616, 0.8266, 0.9873],
  [-0.09, 0.939, 1.1247, 1.0339, 0.844, 0.8064, 0.9856],
  [-0.1, 0.9321, 1.1392, 1.0382, 0.8265, 0.7864, 0.9839],
  [-0.11, 0.9251, 1.1538, 1.0426, 0.8089, 0.7668, 0.9822],
  [-0.12, 0.9182, 1.1686, 1.0472, 0.7914, 0.7475, 0.9803],
];

const withThirdFlattening = (n) => ({ a: 6378137, f: (2 * n) / (1 + n) });

function pairOf(surface, X, Y) {
  const [lineX, lineY] = [X, Y].map(({ lat, lon, azimuth }) =>
    surface.solver.DirectLine(lat, lon, azimuth, 0),
  );
  return { surface, lineX, lineY };
}

/** The basic algorithm, and a list of its runs. */
function recordedBasic() {
  const runs = [];
  function basic(pair, start) {
    runs.push({ start, found: basicIntersection(pair, start) });
    return runs.at(-1).found;
  }
  return { runs, basic };
}

test.each(TABLES)("Tables 1 and 2 at n = %f", (n, piA, piB, twoQ, pA, pB, oC) => {
  const surface = surfaceOf(withThirdFlattening(n));
  const printed = (lengths) => lengths.map((length) => Number((length / surface.halfCircuit).toFixed(4)));
  const special = [symmetricPolarLength, asymmetricPolarLength, obliqueLength].map((of) => of(surface));
  expect(printed([Math.PI * surface.a, ...special])).toEqual([piA, pA, pB, oC]);
  const { t1, t2, t3, t4, t5 } = new GeodesicIntersector(withThirdFlattening(n)).bounds;
  expect(printed([t1, t2, t3, t4, t5])).toEqual(
    n >= 0 ? [piB, pA, oC, piB, twoQ] : [pA, piB, twoQ, pB, twoQ],
  );
});

test("Figure 3: three intersections are closer than the one that the basic algorithm finds", () => {
  const ellipsoid = { a: 6378137, f: 1 / 297 };
  const X = { lat: -50.41, lon: 0, azimuth: -69.179 };
  const Y = { lat: 50.411, lon: 179.863, azimuth: 68.835 };
  const solver = new GeodesicIntersector(ellipsoid);
  const basic = basicIntersection(pairOf(surfaceOf(ellipsoid), X, Y), ORIGIN);
  const closer = solver.all(X, Y, separation(ORIGIN, basic) - 1e6);
  expect(closer).toHaveLength(3);
  expect(separation(solver.closest(X, Y), closer[0])).toBeLessThan(1e-4);
});

test("Figure 4: the second run finds the closest, and the other three are excluded", () => {
  const surface = surfaceOf(withThirdFlattening(0.1));
  const bounds = spacingBounds(surface);
  const X = { lat: 36.873, lon: 0, azimuth: 60.641 };
  const Y = { lat: -62.631, lon: 75.301, azimuth: 30.776 };
  const { runs, basic } = recordedBasic();
  const closest = closestIntersection(pairOf(surface, X, Y), bounds, ORIGIN, basic);
  expect(runs.map(({ start }) => start)).toEqual([ORIGIN, { x: bounds.t2 / 2, y: 0 }]);
  expect(separation(ORIGIN, runs[0].found)).toBeGreaterThan(bounds.t1);
  expect(separation(ORIGIN, runs[0].found)).toBeLessThan(bounds.t2);
  expect(closest).toBe(runs[1].found);
});

test("Figure 5: one corner is checked, and the segments do not cross", () => {
  const surface = surfaceOf(withThirdFlattening(0.1));
  const lineX = surface.solver.InverseLine(-56.739, 0, 54.809, -175.812);
  const lineY = surface.solver.InverseLine(-33.312, -67.388, 34.788, 117.255);
  const { runs, basic } = recordedBasic();
  const found = segmentIntersection({ surface, lineX, lineY }, spacingBounds(surface), basic);
  const corners = runs.filter(
    ({ start }) => [0, lineX.s13].includes(start.x) && [0, lineY.s13].includes(start.y),
  );
  expect(corners).toHaveLength(1);
  expect(found.crosses).toBe(false);
  const middle = { x: lineX.s13 / 2, y: lineY.s13 / 2 };
  expect(separation(middle, found)).toBeLessThan(separation(middle, corners[0].found));
});

test("section 8: the work that random lines take on WGS84", () => {
  const surface = surfaceOf(WGS84);
  const bounds = spacingBounds(surface);
  const inverse = surface.solver.Inverse.bind(surface.solver);
  const counts = { inverses: 0, runs: 0, atOnce: 0 };
  surface.solver.Inverse = (...points) => {
    counts.inverses++;
    return inverse(...points);
  };
  const [random, samples] = [seeded(1), 60_000];
  for (let sample = 0; sample < samples; sample++) {
    const { runs, basic } = recordedBasic();
    closestIntersection(pairOf(surface, anyLine(random), anyLine(random)), bounds, ORIGIN, basic);
    counts.runs += runs.length;
    if (separation(ORIGIN, runs[0].found) < bounds.t1) counts.atOnce++;
  }
  // Each margin is the paper's rounding and three standard errors of this sample.
  expect(Math.abs(counts.inverses / samples - 3.16)).toBeLessThan(0.012);
  expect(Math.abs(counts.runs / samples - 1.0056)).toBeLessThan(0.0012);
  expect(Math.abs(counts.atOnce / samples - 0.9955)).toBeLessThan(0.0009);
});
