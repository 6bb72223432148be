import { wrapLongitude } from "../angle.ts";
import { edgeModel } from "../edge/edge-model.ts";
import { rhumbDestination } from "../edge/rhumb-edge.ts";
import { separation } from "../edge/separation.ts";
import { type Ellipsoid, WGS84 } from "../ellipsoid.ts";
import { GeometryError } from "../geometry-error.ts";
import type { EdgeKind } from "../shape.ts";
import { twoKinds } from "./options.ts";

export interface LongestEdgeQuestion {
  kinds: readonly [EdgeKind, EdgeKind];
  /** Where the edge starts, between the poles. */
  latitude: number;
  /** Degrees clockwise from north, of the rhumb line to its other end. */
  azimuth: number;
  toleranceMetres: number;
  ellipsoid?: Ellipsoid;
}

/** Sampling an edge in this many parts finds its greatest separation to about 0.1%. */
const PARTS = 32;
const BISECTIONS = 30;

/**
 * "How long is too long?": the metres of the longest edge for which two kinds, compared at the same fraction
 * of the way, stay within a tolerance. Infinity if they still do at a pole or after 180° of longitude.
 */
export function longestEdge(question: LongestEdgeQuestion): number {
  const { kinds, latitude, azimuth, toleranceMetres, ellipsoid = WGS84 } = question;
  const models = twoKinds(kinds).map((kind) => edgeModel(kind, ellipsoid));
  if (!(Math.abs(latitude) < 90 && Number.isFinite(azimuth) && toleranceMetres > 0)) {
    throw new GeometryError(
      `Give a latitude between -90 and 90, an azimuth in degrees and a tolerance above 0, not ${latitude}, ` +
        `${azimuth} and ${toleranceMetres}.`,
    );
  }
  const verdictOn = (metres: number): "close" | "apart" | "impossible" => {
    const end = rhumbDestination(latitude, wrapLongitude(azimuth), metres, ellipsoid);
    if (!end || Math.abs(end[0]) >= 180) return "impossible";
    const [a, b] = models.map((model) => model.edge(0, latitude, ...end));
    return separation(a, b, PARTS) <= toleranceMetres ? "close" : "apart";
  };
  let short = 0;
  let long = Math.min(toleranceMetres, ellipsoid.a);
  while (verdictOn(long) === "close") [short, long] = [long, 2 * long];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (short + long) / 2;
    if (verdictOn(middle) === "close") short = middle;
    else long = middle;
  }
  return verdictOn(long) === "apart" ? short : Infinity;
}
