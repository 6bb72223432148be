// Section 3 of the paper: how near to and how far from each other intersections can be.
import { basicIntersection, ORIGIN, separation } from "./basic-algorithm.ts";
import { whereVanishes } from "./conjugate-points.ts";
import { DISTANCE_AND_AZIMUTH, lineWithScales, type Surface } from "./surface.ts";

/** L1 distances, under the paper's names, in the unit of the ellipsoid's `a`. */
export interface SpacingBounds {
  /** Two intersections are at least 2·t1 apart. */
  readonly t1: number;
  /** The closest intersection is within t2. */
  readonly t2: number;
  /** The next intersection is within 2·t3. */
  readonly t3: number;
  /** The basic algorithm finds an intersection that is within t4 of its start. */
  readonly t4: number;
  /** No shortest geodesic is longer than t5. */
  readonly t5: number;
}

/** Each leaves an error in the length below 1e-7 half circuits, far inside the searches' safety margin. */
const BISECTIONS = 22;
const GOLDEN_SECTIONS = 20;

export function spacingBounds(surface: Surface): SpacingBounds {
  const equatorial = Math.PI * surface.a * (1 - surface.f);
  const polar = symmetricPolarLength(surface);
  const t5 = surface.solver.Inverse(-90, 0, 90, 0, DISTANCE_AND_AZIMUTH).s12;
  return surface.f > 0
    ? { t1: equatorial, t2: polar, t3: obliqueLength(surface), t4: equatorial, t5 }
    : { t1: polar, t2: equatorial, t3: t5, t4: asymmetricPolarLength(surface), t5 };
}

/** p_a: between the conjugate points that lie evenly on either side of a pole. */
export function symmetricPolarLength(surface: Surface): number {
  return 2 * whereVanishes(surface, lineWithScales(surface, 90, 0, 0), "M12", surface.halfCircuit / 2);
}

/** p_b: twice the extreme distance over a pole from an intersection to where its geodesics are parallel. */
export function asymmetricPolarLength(surface: Surface): number {
  const lengthFrom = (lat: number): number =>
    2 * whereVanishes(surface, lineWithScales(surface, lat, 0, 0), "M21", surface.halfCircuit / 2);
  const sign = surface.f > 0 ? -1 : 1;
  return lengthFrom(leastAt((lat) => sign * lengthFrom(lat), 0, 70));
}

/**
 * o_c: from the equator to the conjugate point, at the azimuth for which that is as near as the points
 * where the geodesic crosses itself.
 */
export function obliqueLength(surface: Surface): number {
  let [low, high, conjugate] = [30, 60, surface.halfCircuit];
  for (let steps = 0; steps < BISECTIONS; steps++) {
    const azimuth = (low + high) / 2;
    const line = lineWithScales(surface, 0, 0, azimuth);
    conjugate = whereVanishes(surface, line, "m12", conjugate);
    const start = { x: 1.5 * conjugate, y: -0.5 * conjugate };
    const selfCrossing = basicIntersection({ surface, lineX: line, lineY: line }, start);
    if (surface.f * (2 * conjugate - separation(ORIGIN, selfCrossing)) > 0) low = azimuth;
    else high = azimuth;
  }
  return conjugate;
}

/** Golden-section search. */
function leastAt(value: (at: number) => number, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let steps = 0; steps < GOLDEN_SECTIONS; steps++) {
    const inset = 0.382 * (high - low);
    if (value(low + inset) < value(high - inset)) high -= inset;
    else low += inset;
  }
  return (low + high) / 2;
}
