import type { EdgeModel } from "../edge/edge-model.ts";
import { Planimeter } from "../measure/planimeter.ts";
import type { Rings, Shape } from "../shape.ts";
import { isOdd, ringBorders } from "./ring-borders.ts";
import { simpleWinding } from "./simple-ring.ts";
import { type Border, sweep } from "./sweep.ts";

/**
 * A surface, as the borders at which a meridian enters it (weight 1) and leaves it (-1) going south. Regions
 * mix kinds of edge freely and can be combined again and again without loss. The empty region has no borders.
 * `shapeOf` turns one back into rings.
 */
export type Region = readonly Border[];

/** The surface of a shape: each polygon even-odd, and all of them united. Lines and points have none. */
export function regionOf({ polygons, model }: Shape): Region {
  return unionOf(polygons.map((rings) => polygonRegion(rings, model)));
}

function polygonRegion(rings: Rings, model: EdgeModel): Region {
  const winding = rings.length === 1 && model.kind === "lat-lon" ? simpleWinding(rings[0]) : 0;
  if (winding !== 0) return ringBorders(rings[0], model, winding);
  return sweep(
    rings.flatMap((ring) => ringBorders(ring, model)),
    isOdd,
  );
}

export function intersectionOf(a: Region, b: Region): Region {
  return sweep(a.concat(b), (depth) => depth > 1);
}

/** The part of a that is not in b. */
export function differenceOf(a: Region, b: Region): Region {
  const negated = b.map(({ edge, west, east, weight }) => ({ edge, west, east, weight: -weight }));
  return sweep(a.concat(negated), (depth) => depth > 0);
}

/** Regions are united this many at a time: a pile of them crosses itself far more often than its outline. */
const UNION_FAN_IN = 8;

export function unionOf(regions: readonly Region[]): Region {
  if (regions.length <= 1) return regions[0] ?? [];
  const size = Math.ceil(regions.length / UNION_FAN_IN);
  const groups: Region[] = [];
  for (let start = 0; start < regions.length; start += size)
    groups.push(unionOf(regions.slice(start, start + size)));
  return sweep(groups.flat(), (depth) => depth > 0);
}

/** Square metres on the ellipsoid of its edges. */
export function regionArea(region: Region): number {
  if (region.length === 0) return 0;
  const { edge: first, west: firstLon } = region[0];
  const planimeter = new Planimeter(first.latitudeAt(firstLon), first.ellipsoid);
  let area = 0;
  for (const { edge, west, east, weight } of region) area += weight * planimeter.under(edge, west, east);
  return Math.max(0, area);
}
