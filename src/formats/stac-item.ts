import type { Geometry } from "geojson";

export interface Asset {
  href?: string;
  [field: string]: unknown;
}

/** As much of a STAC Item as the readers and writers need to know. */
export interface StacItem {
  type: "Feature";
  id: string;
  collection?: string;
  geometry: Geometry | null;
  bbox?: number[];
  properties: Record<string, unknown>;
  assets?: Record<string, Asset>;
  [field: string]: unknown;
}
