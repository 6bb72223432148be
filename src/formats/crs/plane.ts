import type { Position } from "geojson";

/** A flat map of the Earth: the coordinates of a CRS, or the pixels of an image. */
export interface Plane {
  /** WGS84 longitude and latitude; undefined for a spot that is off the Earth. */
  toLonLat(point: Position): Position | undefined;
  /**
   * The longitudes that `toLonLat` gives never jump by 360° within the map, so a long step
   * between two of them is a true one. Otherwise every step is taken the short way round.
   */
  isContinuous: boolean;
}
