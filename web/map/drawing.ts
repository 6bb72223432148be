import type { Position } from "geojson";
import { cosDegrees, METRES_PER_DEGREE } from "../../src/geo/angle.ts";
import type { Box } from "../../src/geo/box.ts";
import { flatten } from "../../src/geo/flatten.ts";
import { type Path, positionsOf } from "../../src/geo/path.ts";
import type { Shape } from "../../src/geo/shape.ts";

/** A shape within ±180, with so many vertices that any projection can join them by straight lines. */
export interface Drawing {
  /** Shells are anticlockwise and holes clockwise. */
  polygons: Position[][][];
  /** Lines, and the outline of the polygons without the cuts along the antimeridian and the poles. */
  lines: Position[][];
  points: Position[];
  /** Where to mark it while it is too small to see, and its size in degrees of arc. */
  speck?: { centre: Position; degrees: number };
  /** In place of the layer's. */
  color?: string;
  opacity?: number;
  lineOpacity?: number;
}

/** How closely a curved edge is followed, as a share of the shape's size. */
const TOLERANCE = 1 / 5000;

export const widthOf = ({ west, east }: Box): number => east - west + (west > east ? 360 : 0);

/** The same meridian, written within 180° of another. */
export const longitudeNear = (lon: number, other: number): number =>
  lon - 360 * Math.round((lon - other) / 360);

export const sizeOfDrawing = ({ speck }: Drawing): number => speck?.degrees ?? 0;

/** Its longitude may be beyond 180. */
export const centreOf = (box: Box): [number, number] => [
  box.west + widthOf(box) / 2,
  (box.south + box.north) / 2,
];

/** The longer side of a box, in degrees of arc. */
const sizeOf = (box: Box): number =>
  Math.max(box.north - box.south, widthOf(box) * cosDegrees(centreOf(box)[1]));

/** A lat-lon edge is curved on a globe and in Mercator. Steps are a degree at most, and less on short edges. */
export function inSteps(positions: Position[]): Position[] {
  const stepped = positions.slice(0, 1);
  for (let i = 1; i < positions.length; i++) {
    const [[lon, lat], to] = [positions[i - 1], positions[i]];
    const degrees = Math.max(Math.abs(to[0] - lon), Math.abs(to[1] - lat));
    const steps = Math.ceil(Math.max(degrees, Math.min(degrees * 4, 6)));
    for (let k = 1; k < steps; k++)
      stepped.push([lon + ((to[0] - lon) * k) / steps, lat + ((to[1] - lat) * k) / steps]);
    stepped.push(to);
  }
  return stepped;
}

/** The runs of a line's edges that pass a test. */
export function runsOf(line: Position[], keeps: (from: Position, to: Position) => boolean): Position[][] {
  const runs: Position[][] = [];
  let run: Position[] | undefined;
  for (let i = 1; i < line.length; i++) {
    if (!keeps(line[i - 1], line[i])) run = undefined;
    else if (run) run.push(line[i]);
    else {
      run = [line[i - 1], line[i]];
      runs.push(run);
    }
  }
  return runs;
}

const isOnAntimeridian = (a: Position, b: Position): boolean => Math.abs(a[0]) === 180 && a[0] === b[0];
const isOnPole = (a: Position, b: Position): boolean => Math.abs(a[1]) === 90 && a[1] === b[1];

/** The antimeridian is a true border only where the shape lies on just one side of it. */
function bordersOnAntimeridian(rings: Position[][]): Position[][] {
  const ends = rings
    .flatMap((ring) => runsOf(ring, isOnAntimeridian))
    .flatMap((run) => [run[0], run[run.length - 1]])
    .sort((a, b) => a[1] - b[1]);
  // Going north, each end changes whether an odd number of sides is covered.
  return ends.flatMap(([lon, lat], i) =>
    i % 2 === 0 && ends[i + 1][1] - lat > 1e-6 ? [inSteps([ends[i], [lon, ends[i + 1][1]]])] : [],
  );
}

function oriented(ring: Path, index: number): Position[] {
  const positions = inSteps(positionsOf(ring));
  const twiceArea = positions.reduce(
    (sum, [lon, lat], i) => (i === 0 ? 0 : sum + (positions[i - 1][0] - lon) * (positions[i - 1][1] + lat)),
    0,
  );
  return twiceArea > 0 === (index === 0) ? positions : positions.reverse();
}

export function toDrawing(shape: Shape | undefined): Drawing {
  if (!shape?.box) return { polygons: [], lines: [], points: [] };
  const degrees = sizeOf(shape.box);
  const flat = flatten(shape, Math.max(degrees * METRES_PER_DEGREE * TOLERANCE, 0.1));
  const polygons = flat.polygons.map((rings) => rings.map(oriented));
  const rings = polygons.flat();
  const lines = [
    ...flat.lines.map((line) => inSteps(positionsOf(line))),
    ...rings.flatMap((ring) => runsOf(ring, (a, b) => !isOnAntimeridian(a, b) && !isOnPole(a, b))),
    ...bordersOnAntimeridian(rings),
  ];
  const points = flat.points.flatMap((point) => positionsOf(point));
  return { polygons, lines, points, speck: { centre: centreOf(shape.box), degrees } };
}
