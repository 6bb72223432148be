import { sinDegrees } from "../angle.ts";
import { type Ellipsoid, eccentricitySquared } from "../ellipsoid.ts";

/** The radius of curvature, in metres, across the meridian. Times cos(lat) it is the parallel's radius. */
export function transverseRadius(lat: number, ellipsoid: Ellipsoid): number {
  return ellipsoid.a / Math.sqrt(1 - eccentricitySquared(ellipsoid) * sinDegrees(lat) ** 2);
}

/** The radius of curvature, in metres, along the meridian. */
export function meridianRadius(lat: number, ellipsoid: Ellipsoid): number {
  return ((1 - eccentricitySquared(ellipsoid)) * transverseRadius(lat, ellipsoid) ** 3) / ellipsoid.a ** 2;
}
