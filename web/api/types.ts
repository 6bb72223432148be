import type { Geometry } from "geojson";
import type { EdgeKind } from "../../src/geo/shape.ts";

/** Only what ingest checks is typed: everything else in an item may be anything. */
export interface Item {
  id: string;
  collection: string;
  geometry: Geometry | null;
  properties: Record<string, unknown>;
  assets?: Record<string, unknown>;
  links?: unknown[];
}

export interface Collection {
  id: string;
  title?: string;
  "swath:edges"?: EdgeKind;
}

export interface Paged {
  links: { rel: string; href: string; body?: { token: string } }[];
}

/** The answer to a search or a cover. */
export interface Found extends Paged {
  features: Item[];
  numberMatched?: number;
  "swath:warnings"?: string[];
  "swath:covered_fraction"?: number;
  "swath:gaps"?: Geometry | null;
  "swath:proven_fewest"?: boolean;
  "swath:candidates"?: number;
}

export interface Bucket {
  key: string;
  frequency: number;
  bbox?: [west: number, south: number, east: number, north: number];
}

export interface Aggregation {
  value?: number | string | null;
  buckets?: Bucket[];
  "swath:estimated"?: true;
}
