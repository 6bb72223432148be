/** Degrees within ±180 and ±90. `west > east` crosses the antimeridian. */
export interface Box {
  west: number;
  south: number;
  east: number;
  north: number;
}
