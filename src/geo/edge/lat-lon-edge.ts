import { cosDegrees, RADIANS_PER_DEGREE } from "../angle.ts";
import { meridianRadius, transverseRadius } from "./curvature.ts";
import { Edge, type EdgeKind, type LonLat } from "./edge.ts";
import { meanOver } from "./quadrature.ts";

/** A straight line on the plot of latitude against longitude, as in RFC 7946. */
export class LatLonEdge extends Edge {
  get kind(): EdgeKind {
    return "lat-lon";
  }

  override get isStraight(): boolean {
    return true;
  }

  /** The paper takes the scale at the middle latitude; this integrates it. */
  length(): number {
    const { ellipsoid, westLat } = this;
    const run = this.east - this.west;
    const rise = this.eastLat - westLat;
    const speed = (fraction: number): number => {
      const lat = westLat + fraction * rise;
      const eastward = run * transverseRadius(lat, ellipsoid) * cosDegrees(lat);
      return Math.hypot(eastward, rise * meridianRadius(lat, ellipsoid));
    };
    // An edge that winds tightly around a pole turns sharply, however little it rises.
    return RADIANS_PER_DEGREE * meanOver(rise && Math.max(run, Math.abs(rise)), speed);
  }

  protected latitudeBetweenEnds(lon: number): number {
    return this.westLat + ((lon - this.west) / (this.east - this.west)) * (this.eastLat - this.westLat);
  }

  protected pointBetweenEnds(fraction: number): LonLat {
    return [
      this.west + fraction * (this.east - this.west),
      this.westLat + fraction * (this.eastLat - this.westLat),
    ];
  }
}
