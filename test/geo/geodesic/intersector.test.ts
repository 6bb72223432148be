import geographiclib from "geographiclib-geodesic";
import { describe, expect, test } from "vitest";
import { GeodesicIntersector } from "../../../src/geo/geodesic/intersector.ts";
import { GeometryError } from "../../../src/geo/geometry-error.ts";
import { anyLine, anywhere, seeded } from "../support/random.ts";

const { WGS84, Geodesic } = geographiclib.Geodesic;
const solver = new GeodesicIntersector();
const DEGREE = (6378137 * Math.PI) / 180;

function along({ lat, lon, azimuth }, distance, geodesic = WGS84) {
  const { lat2, lon2, azi2 } = geodesic.Direct(lat, lon, azimuth, distance);
  return { lat: lat2, lon: lon2, azimuth: azi2 };
}
const position = ({ lon, lat }) => [lon, lat];
const piece = (line, from, to) => [position(along(line, from)), position(along(line, to))];
const turned = (line, degrees) => ({ ...line, azimuth: line.azimuth + degrees });
const apart = (p, q, geodesic = WGS84) => geodesic.Inverse(p.lat, p.lon, q.lat, q.lon).s12;
const nearness = ({ x, y }) => Math.abs(x) + Math.abs(y);

function repeat(times, check) {
  const random = seeded(times);
  for (let run = 0; run < times; run++) check(random);
}

describe("lines", () => {
  test.each([0, 1e-13, 1 / 298.257223563, -0.02, 0.2, -0.25])(
    "closest is the first of all at f = %f",
    (f) => {
      const [intersector, geodesic] = [new GeodesicIntersector({ a: 6378137, f }), new Geodesic(6378137, f)];
      repeat(150, (random) => {
        // Nearly coincident lines from nearly antipodal points mislead the basic algorithm most.
        const X = anyLine(random);
        const Y = turned(
          along(turned(X, random(-0.3, 0.3)), random(1.9e7, 2.1e7), geodesic),
          random(-0.3, 0.3),
        );
        const closest = intersector.closest(X, Y);
        const gap = apart(along(X, closest.x, geodesic), along(Y, closest.y, geodesic), geodesic);
        expect(gap).toBeLessThan(1e-7);
        expect(nearness(closest)).toBeCloseTo(nearness(intersector.all(X, Y, 5e7)[0]), 0);
      });
    },
  );

  test("at any small angle the answer is a point of both lines", () => {
    repeat(500, (random) => {
      const X = anyLine(random);
      const Y = along(turned(along(X, random(-1e7, 1e7)), 10 ** random(-15, -3)), random(-1e7, 1e7));
      const { x, y } = solver.closest(X, Y);
      expect(apart(along(X, x), along(Y, y))).toBeLessThan(2e-7);
    });
  });

  test("an oblique geodesic coincides with itself, midway between the starts", () => {
    repeat(400, (random) => {
      const [X, ahead, sense] = [
        anyLine(random),
        random(-1.9, 1.9) * 10 ** random(-2, 7),
        random() < 0.5 ? 1 : -1,
      ];
      const found = solver.closest(X, turned(along(X, ahead), sense > 0 ? 0 : 180));
      expect(found.coincidence).toBe(sense);
      expect(found.x).toBeCloseTo(ahead / 2, 6);
      expect(found.y).toBeCloseTo((-sense * ahead) / 2, 6);
    });
  });

  test("coincident lines from antipodes meet a quarter of the way round", () => {
    const sphere = new GeodesicIntersector({ a: 1, f: 0 });
    const found = sphere.closest({ lat: 0, lon: 0, azimuth: 30 }, { lat: 0, lon: 180, azimuth: 150 });
    expect([found.coincidence, found.x + found.y]).toEqual([1, expect.closeTo(0, 12)]);
    expect(Math.abs(found.x)).toBeCloseTo(Math.PI / 2, 12);
    const equator = solver.closest({ lat: 0, lon: 0, azimuth: 90 }, { lat: 0, lon: 179.9, azimuth: 90 });
    expect(equator).toEqual({
      x: expect.closeTo(89.95 * DEGREE, 6),
      y: expect.closeTo(-89.95 * DEGREE, 6),
      coincidence: 1,
    });
  });

  test("coincident lines meet next at the conjugate point", () => {
    const east = { lat: 0, lon: 10, azimuth: 90 };
    const next = solver.next(east, turned(east, 180));
    expect(Math.abs(next.x)).toBeCloseTo(solver.bounds.t1, 5);
    expect([next.y, next.coincidence]).toEqual([expect.closeTo(-next.x, 6), -1]);
  });

  test("coincident lines have the intersections of nearly coincident ones", () => {
    repeat(40, (random) => {
      const X = anyLine(random);
      const [exact, nearly] = [X, turned(X, 1e-6)].map((Y) => solver.all(X, Y, 9e7).map(nearness));
      expect(exact).toEqual(nearly.map((distance) => expect.closeTo(distance, -4)));
      expect(nearness(solver.next(X, X))).toBeCloseTo(exact[1], 3);
    });
  });

  test("meridians from one pole meet next at the other", () => {
    const next = solver.next({ lat: 90, lon: 0, azimuth: 180 }, { lat: 90, lon: 70, azimuth: 180 });
    expect(nearness(next)).toBeCloseTo(2 * solver.bounds.t5, 6);
  });

  test("all counts the start itself, and reaches far", () => {
    const X = { lat: 20, lon: 0, azimuth: 25 };
    expect(solver.all(X, turned(X, -70), 0)).toHaveLength(1);
    // On a sphere they lie at whole half circuits with an even sum: 21² of them within 21.
    expect(new GeodesicIntersector({ a: 1, f: 0 }).all(X, turned(X, -70), 21 * Math.PI)).toHaveLength(441);
  });
});

describe("segments", () => {
  /** Checks that order and direction do not matter. */
  function segment(X, Y) {
    const found = solver.segment(X, Y);
    const label = JSON.stringify([X, Y]);
    expect(solver.segment(Y, X), label).toEqual({ ...found, x: found.y, y: found.x });
    expect(solver.segment(X.toReversed(), Y).crosses, label).toBe(found.crosses);
    return found;
  }
  const anyLength = (random) => 10 ** random(-1, 7);
  const anyTurn = (random) => (random() < 0.5 ? random(1, 179) : 10 ** random(-12, 0));

  test("a shared end is a crossing, at any angle", () => {
    repeat(600, (random) => {
      const line = anyLine(random);
      const [X, Y] = [line, turned(line, anyTurn(random))].map((one) => [
        position(line),
        position(along(one, anyLength(random))),
      ]);
      const found = segment(X, Y);
      expect(found.crosses).toBe(true);
      if (found.coincidence === 0) expect([found.x, found.y]).toEqual([0, 0]);
    });
  });

  test("an end on the other segment is a crossing, and one a micrometre short is not", () => {
    repeat(601, (random) => {
      const [line, length] = [anyLine(random), anyLength(random)];
      const foot = along(line, length * random(0.1, 0.9));
      const far = position(along(turned(foot, anyTurn(random)), anyLength(random)));
      expect(segment(piece(line, 0, length), [position(foot), far]).crosses).toBe(true);
      expect(segment(piece(line, 0, length), piece(turned(foot, 90), 1e-6, anyLength(random))).crosses).toBe(
        false,
      );
    });
  });

  test("pieces of one oblique geodesic meet in the middle of their overlap", () => {
    repeat(602, (random) => {
      const [line, length] = [anyLine(random), anyLength(random)];
      const [from, to] = [length * random(0, 0.5), length * random(0.6, 1.5)];
      const found = segment(piece(line, 0, length), piece(line, to, from));
      expect([found.coincidence, found.crosses]).toEqual([-1, true]);
      expect(found.x).toBeCloseTo((from + Math.min(to, length)) / 2, 6);
      expect(segment(piece(line, 0, length), piece(line, length, 1.7 * length)).crosses).toBe(true);
      expect(segment(piece(line, 0, length), piece(line, length + 1e-6, 1.7 * length)).crosses).toBe(false);
    });
  });

  test.each([
    [
      "a point on a segment",
      [
        [5, 0],
        [5, 0],
      ],
      [
        [0, 0],
        [10, 0],
      ],
      true,
    ],
    [
      "a point beside a segment",
      [
        [5, 1e-9],
        [5, 1e-9],
      ],
      [
        [0, 0],
        [10, 0],
      ],
      false,
    ],
    [
      "a point beyond a segment",
      [
        [11, 0],
        [11, 0],
      ],
      [
        [0, 0],
        [10, 0],
      ],
      false,
    ],
    [
      "one point under two names",
      [
        [180, 5],
        [180, 5],
      ],
      [
        [-180, 5],
        [-180, 5],
      ],
      true,
    ],
    [
      "two points",
      [
        [1, 5],
        [1, 5],
      ],
      [
        [2, 5],
        [2, 5],
      ],
      false,
    ],
    [
      "ends at a pole",
      [
        [0, 90],
        [0, -89.9],
      ],
      [
        [77, 90],
        [120, -89.9],
      ],
      true,
    ],
    [
      "a crossing at a pole",
      [
        [0, 80],
        [180, 80],
      ],
      [
        [90, 80],
        [-90, 80],
      ],
      true,
    ],
    [
      "an overlap across the antimeridian",
      [
        [170, 0],
        [-170, 0],
      ],
      [
        [-175, 0],
        [-100, 0],
      ],
      true,
    ],
    [
      "opposite parts of the equator",
      [
        [0, 0],
        [170, 0],
      ],
      [
        [-5, 0],
        [-175, 0],
      ],
      false,
    ],
    [
      "opposite parts of a meridian that touch",
      [
        [0, 90],
        [0, -89.99],
      ],
      [
        [180, 90],
        [180, -89.99],
      ],
      true,
    ],
  ])("%s", (_name, X, Y, crosses) => {
    expect(segment(X, Y).crosses).toBe(crosses);
  });
});

describe("interception", () => {
  test("finds the foot of a perpendicular", () => {
    repeat(400, (random) => {
      const [line, x, distance] = [anyLine(random), random(-1.9e7, 1.9e7), 9 * 10 ** random(-4, 6)];
      const found = solver.interceptLine(line, position(along(turned(along(line, x), 90), distance)));
      expect(found.x).toBeCloseTo(x, 5);
      expect(found.distance).toBeCloseTo(distance, 6);
      expect(apart(found, along(line, x))).toBeLessThan(1e-5);
    });
  });

  test.each([1 / 298.257223563, 0, 0.1, -0.1])("no point of a segment is nearer at f = %f", (f) => {
    const [intersector, geodesic] = [new GeodesicIntersector({ a: 6378137, f }), new Geodesic(6378137, f)];
    repeat(90, (random) => {
      const [line, length] = [anyLine(random), random(0, 1.7e7)];
      const nearItsPole = along(turned(line, random(89.8, 90.2)), random(0.997e7, 1.004e7), geodesic);
      const [lon, lat] = random() < 0.5 ? anywhere(random) : position(nearItsPole);
      const found = intersector.interceptSegment(
        [position(line), position(along(line, length, geodesic))],
        [lon, lat],
      );
      const samples = Array.from({ length: 101 }, (_, i) => along(line, (length * i) / 100, geodesic));
      expect(found.distance).toBeLessThan(
        Math.min(...samples.map((p) => apart(p, { lat, lon }, geodesic))) + 1e-6,
      );
      expect(apart(along(line, found.x, geodesic), { lat, lon }, geodesic)).toBeCloseTo(found.distance, 5);
    });
  });
});

describe("bad input", () => {
  const line = { lat: 0, lon: 0, azimuth: 10 };
  const good = [
    [0, 0],
    [1, 1],
  ];
  test.each([
    [() => new GeodesicIntersector({ a: 1, f: 0.22 }), /f = 0.22 is too great.*\|n\| ≤ 0.12/],
    [() => new GeodesicIntersector({ a: 1, f: 298.257 }), /too great.*1 \/ 298/],
    [() => new GeodesicIntersector({ a: 0, f: 0 }), /radius a is 0/],
    [() => new GeodesicIntersector({ a: 1 }), /undefined as its flattening f/],
    [() => solver.closest(line, { ...line, azimuth: Number.NaN }), /Line Y has NaN as its azimuth/],
    [() => solver.closest({ ...line, lat: 91 }, line), /Line X has the latitude 91/],
    [() => solver.closest(good, line), /Line X is not a line/],
    [() => solver.next(line, { ...line, lat: 1 }), /start at the same point/],
    [() => solver.all(line, line, Number.POSITIVE_INFINITY), /Infinity as within/],
    [() => solver.all(line, line, -1), /-1 as within/],
    [() => solver.all(line, line, Number.NaN), /NaN as within/],
    [
      () =>
        solver.segment(good, [
          [10, 20],
          [-170, -20],
        ]),
      /Segment Y has antipodal ends/,
    ],
    [
      () =>
        solver.segment(
          [
            [10, 90],
            [20, -90],
          ],
          good,
        ),
      /Segment X has antipodal ends/,
    ],
    [
      () =>
        solver.segment(good, [
          [0, 0],
          [0, "1"],
        ]),
      /Segment Y, vertex 1, has "1" as its latitude/,
    ],
    [() => solver.segment([[0, 0]], good), /Segment X is not a segment/],
    [() => solver.interceptSegment(good, [0, -100]), /The point has the latitude -100/],
  ])("%#: is refused with its cause", (call, message) => {
    expect(call).toThrow(GeometryError);
    expect(call).toThrow(message);
  });
});
