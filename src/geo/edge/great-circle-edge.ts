import { atan2Degrees, cosDegrees, RADIANS_PER_DEGREE, sinDegrees } from "../angle.ts";
import type { Ellipsoid } from "../ellipsoid.ts";
import { meridianRadius, transverseRadius } from "./curvature.ts";
import { Edge, type EdgeKind, type LonLat } from "./edge.ts";
import { meanOver } from "./quadrature.ts";

interface Course {
  /** Sine and cosine of the azimuth at the start. */
  sine: number;
  cosine: number;
  /** Radians from start to end. */
  arc: number;
}

/** The paper's azimuth, as corrected, in a form that stays precise for short edges. */
export function greatCircleCourse(fromLat: number, toLat: number, run: number): Course {
  const versine = 2 * sinDegrees(run / 2) ** 2;
  const eastward = cosDegrees(toLat) * sinDegrees(run);
  const northward = sinDegrees(toLat - fromLat) + sinDegrees(fromLat) * cosDegrees(toLat) * versine;
  const sinArc = Math.hypot(eastward, northward);
  const cosArc = cosDegrees(toLat - fromLat) - cosDegrees(fromLat) * cosDegrees(toLat) * versine;
  const arc = Math.atan2(sinArc, cosArc);
  return sinArc === 0
    ? { sine: 0, cosine: 1, arc }
    : { sine: eastward / sinArc, cosine: northward / sinArc, arc };
}

/** The latitude `along` degrees east of the start of a great circle that spans `run` degrees, 0 < run < 180. */
export function greatCircleLatitude(fromLat: number, toLat: number, run: number, along: number): number {
  const fromWeight = sinDegrees(fromLat) * cosDegrees(toLat) * sinDegrees(run - along);
  const toWeight = sinDegrees(toLat) * cosDegrees(fromLat) * sinDegrees(along);
  return atan2Degrees(fromWeight + toWeight, cosDegrees(fromLat) * cosDegrees(toLat) * sinDegrees(run));
}

/** The shorter arc of a great circle, with latitude and longitude taken as coordinates on a sphere. */
export class GreatCircleEdge extends Edge {
  constructor(west: number, westLat: number, east: number, eastLat: number, ellipsoid: Ellipsoid) {
    super(west, westLat, east, eastLat, ellipsoid);
    if (!this.mayBulge()) return;
    const { sine, cosine } = this.#course();
    // The extreme latitude lies within the edge if both ends set off towards the same pole.
    if (cosine * greatCircleCourse(eastLat, westLat, east - west).cosine <= 0) return;
    const extreme = atan2Degrees(Math.hypot(cosine, sine * sinDegrees(westLat)), sine * cosDegrees(westLat));
    this.bulgeTo(Math.sign(cosine) * extreme);
  }

  get kind(): EdgeKind {
    return "great-circle";
  }

  length(): number {
    const { sine, arc } = this.#course();
    const clairaut = sine * cosDegrees(this.westLat);
    const speed = (fraction: number): number => {
      const [, lat] = this.pointBetweenEnds(fraction);
      const eastwardShare = clairaut && Math.min(1, (clairaut / cosDegrees(lat)) ** 2);
      const across = transverseRadius(lat, this.ellipsoid) ** 2;
      return Math.sqrt(
        eastwardShare * across + (1 - eastwardShare) * meridianRadius(lat, this.ellipsoid) ** 2,
      );
    };
    return arc * meanOver(arc / RADIANS_PER_DEGREE, speed);
  }

  protected latitudeBetweenEnds(lon: number): number {
    return greatCircleLatitude(this.westLat, this.eastLat, this.east - this.west, lon - this.west);
  }

  protected pointBetweenEnds(fraction: number): LonLat {
    const { sine, cosine, arc } = this.#course();
    const ahead = Math.sin(fraction * arc);
    const up = Math.cos(fraction * arc);
    const x = up * cosDegrees(this.westLat) - ahead * cosine * sinDegrees(this.westLat);
    const y = Math.abs(ahead * sine);
    const z = up * sinDegrees(this.westLat) + ahead * cosine * cosDegrees(this.westLat);
    return [this.west + atan2Degrees(y, x), atan2Degrees(z, Math.hypot(x, y))];
  }

  #course(): Course {
    return greatCircleCourse(this.westLat, this.eastLat, this.east - this.west);
  }
}
