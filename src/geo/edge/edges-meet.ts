import { boxesMeet } from "../box.ts";
import type { Ellipsoid } from "../ellipsoid.ts";
import { GeodesicIntersector, type GeodesicSegment } from "../geodesic/intersector.ts";
import type { Edge } from "./edge.ts";
import { eastSide, edgeOrder, meetAtMostOnce, westSide } from "./edge-order.ts";
import { sideOf } from "./side-of.ts";

/** Whether two edges share a point of the map. Exact if both are straight, and otherwise right to 0.1 mm. */
export function edgesMeet(a: Edge, b: Edge): boolean {
  if (!boxesMeet(a, b)) return false;
  if (a.west === a.east) return meetsMeridian(b, a);
  if (b.west === b.east) return meetsMeridian(a, b);
  const atWest = westSide(a, b);
  const atEast = eastSide(a, b);
  if (atWest === 0 || atEast === 0) return true;
  if (atWest === atEast) return !meetAtMostOnce(a, b) && edgeOrder(a, b).crossings.length > 0;
  return a.kind === "geodesic" && b.kind === "geodesic" ? geodesicsCross(a, b) : true;
}

const intersectors = new WeakMap<Ellipsoid, GeodesicIntersector>();

/** Karney's segment algorithm has the last word on two geodesics that the cheaper tests could not part. */
function geodesicsCross(a: Edge, b: Edge): boolean {
  const intersector = intersectors.get(a.ellipsoid) ?? new GeodesicIntersector(a.ellipsoid);
  intersectors.set(a.ellipsoid, intersector);
  return intersector.segment(endsOf(a), endsOf(b)).crosses;
}

function endsOf({ west, westLat, east, eastLat }: Edge): GeodesicSegment {
  return [
    [west, westLat],
    [east, eastLat],
  ];
}

function meetsMeridian(edge: Edge, { west: lon, south, north }: Edge): boolean {
  return sideOf(edge, lon, south) <= 0 && sideOf(edge, lon, north) >= 0;
}
