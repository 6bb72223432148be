import type { Geometry } from "geojson";

/** The most that a file of shapes may hold or expand to. It is read whole. */
export const MAX_AREA_BYTES = 128 * 1024 * 1024;

export interface LayerFeature {
  id?: unknown;
  geometry: Geometry | null;
  properties: Record<string, unknown> | null;
}

/** Features in one CRS, with their coordinates as the file has them. */
export interface Layer {
  features: LayerFeature[];
  /** In any form that `readCrs` takes; undefined when the file names none. */
  crs?: string | undefined;
  warnings?: string[];
}
