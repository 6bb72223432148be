import type { EdgeModel } from "../edge/edge-model.ts";
import { authalicRadius } from "../ellipsoid.ts";
import { signedRingArea } from "../measure/planimeter.ts";
import { isRectilinear, vertexBox } from "../path.ts";
import { isAtPole, unrolledPath, type Vertex } from "./unroll.ts";

/** An unrolled ring, and the latitudes of the poles that it surrounds without touching. */
export interface Loop {
  vertices: Vertex[];
  poles: number[];
}

/** A lat-lon or rhumb ring must pass this latitude, north and south, to be taken for a whole orbit. */
const ORBIT_LATITUDE = 75;

/** Decides which side of a ring that was unrolled the short way is its inside. */
export function enclosePoles(ring: Vertex[], model: EdgeModel): Loop {
  const vertices = closeAlongPole(ring);
  const turns = windingOf(vertices);
  const path = unrolledPath(vertices);
  // Measured from the equator, a ring's area has the sign of the hemisphere that it mostly keeps to.
  if (turns % 2 !== 0) return { vertices, poles: [signedRingArea(path, model, 0) * turns <= 0 ? 90 : -90] };

  const { west, south, east, north } = vertexBox(path);
  const isOrbit =
    Math.min(north, -south) > ORBIT_LATITUDE && !vertices.some(isAtPole) && !isRectilinear(path);
  if (east - west <= 180 || !(model.takesShortestWay || isOrbit)) return { vertices, poles: [] };
  const hemisphere = 2 * Math.PI * authalicRadius(model.ellipsoid) ** 2;
  const isLargerPart = Math.abs(signedRingArea(path, model, 0)) > hemisphere * (1 + 1e-12);
  return { vertices, poles: isLargerPart ? [90, -90] : [] };
}

/** How many times a ring circles the Earth eastwards. */
export function windingOf(ring: readonly Vertex[]): number {
  const [first, last] = [ring[0], ring[ring.length - 1]];
  return last.turn - first.turn + Math.round((last.lon - first.lon) / 360);
}

/** A ring that touches a pole need not circle it: a step along the pole, of no length, takes the turn back. */
function closeAlongPole(ring: Vertex[]): Vertex[] {
  const turns = windingOf(ring);
  if (turns === 0) return ring;
  const wrapped = ring.findIndex(
    (to, k) => k > 0 && isAtPole(to) && to.lat === ring[k - 1].lat && to.turn !== ring[k - 1].turn,
  );
  const at = wrapped >= 0 ? wrapped : ring.findLastIndex(isAtPole);
  if (at < 0) return ring;
  const followsPole = at > 0 && ring[at - 1].lat === ring[at].lat;
  const rest = ring.slice(at).map((vertex) => ({ ...vertex, turn: vertex.turn - turns }));
  return ring.slice(0, followsPole ? at : at + 1).concat(rest);
}
