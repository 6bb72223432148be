import type { Position } from "geojson";
import { wrapLongitude } from "../angle.ts";
import type { Box } from "../box.ts";
import type { Edge, LonLat } from "../edge/edge.ts";
import { GeometryError } from "../geometry-error.ts";
import { edgesOf, pathsOf } from "../path.ts";
import { type ReadOptions, readShape } from "../read-shape.ts";

/** An edge of any kind. It may cross the antimeridian, and pass over a pole or end there. */
export interface Course {
  /** Metres. */
  readonly length: number;
  /** With its bulge. */
  readonly box: Box;
  /** Undefined at a longitude that it does not reach, and wherever it follows a meridian. */
  latitudeAt(lon: number): number | undefined;
  /** The point a fraction, 0 to 1, of the way along: of its length or, if lat-lon, of its coordinates. */
  pointAt(fraction: number): LonLat;
}

/** Part of a course between the antimeridian and the poles. */
interface Leg {
  edge: Edge;
  isReversed: boolean;
  size: number;
}

export function edgeBetween(from: Position, to: Position, options?: ReadOptions): Course {
  const shape = readShape({ type: "LineString", coordinates: [from, to] }, options);
  const sizeOf = (edge: Edge): number =>
    shape.edges === "lat-lon" ? Math.hypot(edge.east - edge.west, edge.north - edge.south) : edge.length();
  const legs: Leg[] = pathsOf(shape).flatMap((path) =>
    edgesOf(path, shape.model).map((edge, k) => ({
      edge,
      isReversed: path[2 * k] !== edge.west || path[2 * k + 1] !== edge.westLat,
      size: sizeOf(edge),
    })),
  );
  return {
    length: legs.reduce((sum, { edge }) => sum + edge.length(), 0),
    box: shape.box as Box,
    latitudeAt: (lon) => latitudeOn(legs, wrapLongitude(lon)),
    pointAt: (fraction) => pointOn(legs, fraction),
  };
}

function latitudeOn(legs: readonly Leg[], lon: number): number | undefined {
  for (const alias of Math.abs(lon) === 180 ? [lon, -lon] : [lon]) {
    const leg = legs.find(
      ({ edge, size }) => size > 0 && edge.west < edge.east && edge.west <= alias && alias <= edge.east,
    );
    if (leg) return leg.edge.latitudeAt(alias);
  }
  return undefined;
}

function pointOn(legs: readonly Leg[], fraction: number): LonLat {
  if (!(fraction >= 0 && fraction <= 1))
    throw new GeometryError(`The fraction is ${fraction}: give one from 0 to 1.`);
  let remaining = fraction * legs.reduce((sum, { size }) => sum + size, 0);
  let k = 0;
  while (k + 1 < legs.length && remaining > legs[k].size) remaining -= legs[k++].size;
  const { edge, isReversed, size } = legs[k];
  const along = fraction === 1 ? 1 : size && remaining / size;
  return edge.pointAt(isReversed ? 1 - along : along);
}
