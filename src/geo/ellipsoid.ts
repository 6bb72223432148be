/** An ellipsoid of revolution: equatorial radius `a` in metres and flattening `f` (0: a sphere; below 0: prolate). */
export interface Ellipsoid {
  readonly a: number;
  readonly f: number;
}

export const WGS84: Ellipsoid = Object.freeze({ a: 6378137, f: 1 / 298.257223563 });

/** The square of the first eccentricity; negative when prolate. */
export function eccentricitySquared({ f }: Ellipsoid): number {
  return f * (2 - f);
}

/** atanh(e·x) / e, continued through the sphere to prolate ellipsoids. */
export function atanhOverE(x: number, e2: number): number {
  const square = e2 * x * x;
  // The series is quicker, and its next term is below the rounding.
  if (Math.abs(square) < 1e-4) return x * (1 + square * (1 / 3 + square * (1 / 5 + square / 7)));
  const e = Math.sqrt(Math.abs(e2));
  return (e2 > 0 ? Math.atanh(e * x) : Math.atan(e * x)) / e;
}

/** The radius, in metres, of the sphere with the same surface. */
export function authalicRadius(ellipsoid: Ellipsoid): number {
  const e2 = eccentricitySquared(ellipsoid);
  return ellipsoid.a * Math.sqrt((1 + (1 - e2) * atanhOverE(1, e2)) / 2);
}
