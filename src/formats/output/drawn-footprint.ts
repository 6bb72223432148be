import type { Geometry } from "geojson";
import type { StacItem } from "../stac-item.ts";

export function drawnFootprint(item: StacItem): Geometry | null {
  return item.geometry;
}
