import { cosDegrees, RADIANS_PER_DEGREE, sinDegrees } from "../angle.ts";
import { atanhOverE, type Ellipsoid, eccentricitySquared } from "../ellipsoid.ts";
import { meridianRadius, transverseRadius } from "./curvature.ts";
import { Edge, type EdgeKind, type LonLat } from "./edge.ts";
import { meanOver } from "./quadrature.ts";

/** Both iterations below gain digits quadratically; this only bounds them. */
const MOST_STEPS = 12;

/** A line of constant azimuth: straight on Mercator's map of the ellipsoid. Only a meridian reaches a pole. */
export class RhumbEdge extends Edge {
  get kind(): EdgeKind {
    return "rhumb";
  }

  length(): number {
    const { westLat, ellipsoid } = this;
    const rise = this.eastLat - westLat;
    const run = (this.east - this.west) * RADIANS_PER_DEGREE;
    if (rise === 0) return run * transverseRadius(westLat, ellipsoid) * cosDegrees(westLat);
    const northing = this.#northing(rise);
    return run === 0 ? Math.abs(northing) : Math.hypot(northing, (northing * run) / this.#mercatorRise(rise));
  }

  protected latitudeBetweenEnds(lon: number): number {
    const fraction = (lon - this.west) / (this.east - this.west);
    const start = isometricLatitude(this.westLat, this.ellipsoid);
    const end = isometricLatitude(this.eastLat, this.ellipsoid);
    return latitudeOfIsometric(start + fraction * (end - start), this.ellipsoid);
  }

  protected pointBetweenEnds(fraction: number): LonLat {
    const run = this.east - this.west;
    const wholeRise = this.eastLat - this.westLat;
    if (wholeRise === 0) return [this.west + fraction * run, this.westLat];
    // Distance along a rhumb line is proportional to distance along the meridian.
    const northing = fraction * this.#northing(wholeRise);
    let rise = fraction * wholeRise;
    for (let step = 0; step < MOST_STEPS; step++) {
      const radius = meridianRadius(this.westLat + rise, this.ellipsoid);
      const correction = (northing - this.#northing(rise)) / radius / RADIANS_PER_DEGREE;
      rise += correction;
      if (Math.abs(correction) <= 1e-9 * Math.abs(rise)) break;
    }
    const share = run && this.#mercatorRise(rise) / this.#mercatorRise(wholeRise);
    return [this.west + share * run, this.westLat + rise];
  }

  /** Metres along the meridian, from the west end's latitude up by `rise` degrees. */
  #northing(rise: number): number {
    const radiusAt = (fraction: number): number =>
      meridianRadius(this.westLat + fraction * rise, this.ellipsoid);
    return rise * RADIANS_PER_DEGREE * meanOver(rise, radiusAt);
  }

  /** The gain in isometric latitude over the same stretch, free of cancellation however small it is. */
  #mercatorRise(rise: number): number {
    const e2 = eccentricitySquared(this.ellipsoid);
    const from = this.westLat;
    const to = from + rise;
    const sineGain = 2 * cosDegrees(from + rise / 2) * sinDegrees(rise / 2);
    const spherical = Math.asinh(sineGain / (cosDegrees(from) * cosDegrees(to)));
    return spherical - e2 * atanhOverE(sineGain / (1 - e2 * sinDegrees(from) * sinDegrees(to)), e2);
  }
}

/** Mercator's ordinate, in radians. */
function isometricLatitude(lat: number, ellipsoid: Ellipsoid): number {
  const e2 = eccentricitySquared(ellipsoid);
  return Math.asinh(sinDegrees(lat) / cosDegrees(lat)) - e2 * atanhOverE(sinDegrees(lat), e2);
}

/** Newton's method on the sphere's isometric latitude, whose hyperbolic tangent is sin(lat). */
function latitudeOfIsometric(isometric: number, ellipsoid: Ellipsoid): number {
  const e2 = eccentricitySquared(ellipsoid);
  let spherical = isometric;
  for (let step = 0; step < MOST_STEPS; step++) {
    const sine = Math.tanh(spherical);
    const shortfall = isometric - spherical + e2 * atanhOverE(sine, e2);
    spherical += (shortfall * (1 - e2 * sine * sine)) / (1 - e2);
    if (Math.abs(shortfall) < 1e-9) break;
  }
  return Math.atan(Math.sinh(spherical)) / RADIANS_PER_DEGREE;
}
