import { boxesMeet } from "../box.ts";
import type { EdgeModel } from "../edge/edge-model.ts";
import { nestRings } from "../overlay/nest-rings.ts";
import { ringFault } from "../overlay/ring-fault.ts";
import { addVertex, type Path, pathBox, reversePath, vertexBox } from "../path.ts";
import type { Rings } from "../shape.ts";
import { cutRing } from "./cut-path.ts";
import { type Loop, windingOf } from "./enclose-poles.ts";
import { unrolledPath, type Vertex } from "./unroll.ts";

/** What lies on one copy of the map. */
interface Sheet {
  arcs: Path[];
  shells: Path[];
  holes: Path[];
}

/** One end of an arc, on the antimeridian. */
interface ArcEnd {
  /** The arc, starting from this end. */
  path: Path;
  opposite?: ArcEnd;
  partner?: ArcEnd;
}

/** A polygon as polygons within ±180, closed along the antimeridian and the poles. */
export function cutPolygon(loops: readonly Loop[], model: EdgeModel): Rings[] {
  const polygons = cutLoops(loops, model);
  const [{ vertices, poles }] = loops;
  const mayLap = loops.length === 1 && poles.length === 1 && !model.takesShortestWay;
  if (!mayLap || !polygons.some((rings) => ringFault(rings, model))) return polygons;
  // An orbit that comes round onto its own track. Closed before it is cut, it laps itself instead of crossing.
  return cutLoops([{ vertices: closeOverPole(vertices, poles[0]), poles: [] }], model);
}

/** A ring that circles a pole, joined to it along the meridian of its nearest vertex, which crosses nothing. */
function closeOverPole(ring: readonly Vertex[], pole: number): Vertex[] {
  const turns = windingOf(ring);
  const nearest = ring.reduce((best, { lat }, k) => (lat * pole > ring[best].lat * pole ? k : best), 0);
  const nextLap = ring.slice(1, nearest + 1).map((vertex) => ({ ...vertex, turn: vertex.turn + turns }));
  const lap = ring.slice(nearest).concat(nextLap);
  return lap.concat({ ...lap[lap.length - 1], lat: pole }, { ...lap[0], lat: pole }, lap[0]);
}

function cutLoops(loops: readonly Loop[], model: EdgeModel): Rings[] {
  const sheets = new Map<number, Sheet>();
  const sheetAt = (turn: number): Sheet => {
    const sheet = sheets.get(turn) ?? { arcs: [], shells: [], holes: [] };
    sheets.set(turn, sheet);
    return sheet;
  };
  const laps = overlapsItself(loops[0], model);
  for (const [index, loop] of loops.entries()) {
    for (const { turn, path } of cutRing(loop.vertices, model)) {
      const sheet = sheetAt(laps ? turn : 0);
      const isShell = (index === 0) === (loop.poles.length === 0);
      (Math.abs(path[0]) === 180 ? sheet.arcs : isShell ? sheet.shells : sheet.holes).push(path);
    }
  }
  for (const pole of [90, -90]) {
    const timesEnclosed = loops.filter(({ poles }) => poles.includes(pole)).length;
    if (timesEnclosed % 2 === 1) sheetAt(0).arcs.push([-180, pole, 180, pole]);
  }
  return [...sheets.values()].flatMap((sheet) => polygonsOf(sheet, model));
}

/** A shell drawn more than 360° wide covers its overlap twice: that is a union, not a ring crossing itself. */
function overlapsItself({ vertices, poles }: Loop, model: EdgeModel): boolean {
  if (model.takesShortestWay || poles.length > 0 || windingOf(vertices) !== 0) return false;
  const { west, east } = vertexBox(unrolledPath(vertices));
  return east - west > 360;
}

function polygonsOf(sheet: Sheet, model: EdgeModel): Rings[] {
  const shells = sheet.shells.concat(joinArcs(sheet.arcs));
  const rings = shells.concat(sheet.holes);
  if (rings.length === 0) return [];
  // Separate polygons are a union, so rings that cross one another must stay in one to be read even-odd.
  const areApart =
    sheet.holes.length === 0 &&
    shells.length === 2 &&
    !boxesMeet(pathBox(shells[0], model), pathBox(shells[1], model));
  if (shells.length <= 1 || (!areApart && ringFault(rings, model) === "crossing")) return [rings];
  return nestRings(shells, sheet.holes, model);
}

/** Along each side of the map, inside and outside alternate at the arcs' ends, so those join in pairs. */
function joinArcs(arcs: readonly Path[]): Path[] {
  const ends = arcs.flatMap((path) => {
    const start: ArcEnd = { path };
    start.opposite = { path: reversePath(path), opposite: start };
    return [start, start.opposite];
  });
  const slope = ({ path }: ArcEnd): number => (path[3] - path[1]) / Math.abs(path[2] - path[0]);
  const sorted = ends.toSorted(
    (a, b) => a.path[0] - b.path[0] || a.path[1] - b.path[1] || slope(a) - slope(b),
  );
  for (const [k, end] of sorted.entries()) end.partner = sorted[k ^ 1];

  const unused = new Set(ends);
  const rings: Path[] = [];
  for (const first of unused) {
    const ring: number[] = [];
    for (
      let end: ArcEnd | undefined = first;
      end?.opposite && unused.delete(end);
      end = end.opposite.partner
    ) {
      unused.delete(end.opposite);
      for (let at = 0; at < end.path.length; at += 2) addVertex(ring, end.path[at], end.path[at + 1]);
    }
    addVertex(ring, ring[0], ring[1]);
    rings.push(ring);
  }
  return rings;
}
