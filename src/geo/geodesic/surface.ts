import geographiclib from "geographiclib-geodesic";
import { authalicRadius, type Ellipsoid } from "../ellipsoid.ts";

const { Geodesic } = geographiclib;

/** What to ask of the direct and inverse solutions: each quantity left out saves time. */
export const PLACE_AND_AZIMUTH = Geodesic.LATITUDE | Geodesic.LONGITUDE | Geodesic.AZIMUTH;
export const DISTANCE_AND_AZIMUTH = Geodesic.DISTANCE | Geodesic.AZIMUTH;
export const SCALES = Geodesic.REDUCEDLENGTH | Geodesic.GEODESICSCALE;

/** GeographicLib's answer, in its notation (1: the start, 2: the end). Only what was asked for is set. */
export interface Solution {
  lat2: number;
  lon2: number;
  azi1: number;
  azi2: number;
  /** The distance. */
  s12: number;
  /** The arc on the auxiliary sphere, in degrees. */
  a12: number;
  /** The reduced length: how far apart two geodesics end that start together, per radian between them. */
  m12: number;
  /** The geodesic scales: how far apart two geodesics are that were parallel at the other end. */
  M12: number;
  M21: number;
}

/** A geodesic, set up for finding points along it. `s13` is its length if it was made from two ends. */
export interface Line {
  readonly s13: number;
  Position(displacement: number, wanted: number): Solution;
}

export interface Solver {
  Inverse(lat1: number, lon1: number, lat2: number, lon2: number, wanted: number): Solution;
  Direct(lat: number, lon: number, azimuth: number, distance: number, wanted: number): Solution;
  DirectLine(lat: number, lon: number, azimuth: number, distance: number, alsoWanted?: number): Line;
  InverseLine(lat1: number, lon1: number, lat2: number, lon2: number): Line;
}

/** An ellipsoid with its geodesic solver. Lengths are in the unit of its `a`. */
export interface Surface extends Ellipsoid {
  readonly solver: Solver;
  /** R, the authalic radius: that of the sphere on which each step of an iteration is solved. */
  readonly radius: number;
  /** πR, the paper's unit of length. */
  readonly halfCircuit: number;
  /** Points this close are one point: 0.09 µm on the Earth, a few times the solver's own rounding. */
  readonly touching: number;
}

export function surfaceOf({ a, f }: Ellipsoid): Surface {
  const radius = authalicRadius({ a, f });
  const solver = new Geodesic.Geodesic(a, f) as unknown as Solver;
  return { a, f, solver, radius, halfCircuit: Math.PI * radius, touching: radius * 2 ** -46 };
}

/** A geodesic whose positions can also give `SCALES`. */
export function lineWithScales({ solver }: Surface, lat: number, lon: number, azimuth: number): Line {
  return solver.DirectLine(lat, lon, azimuth, 0, Geodesic.STANDARD | Geodesic.DISTANCE_IN | SCALES);
}
