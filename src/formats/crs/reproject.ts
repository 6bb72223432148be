import type { Geometry, Position } from "geojson";
import { readShape } from "../../geo/read-shape.ts";
import { toGeoJson } from "../../geo/to-geojson.ts";
import { mapPositions, positionsOf } from "../values/positions.ts";
import type { Crs } from "./crs.ts";
import type { Plane } from "./plane.ts";
import { anticlockwise, closed, withShortSteps } from "./rings.ts";
import { Tracer } from "./trace.ts";

const VECTOR_TOLERANCE_METRES = 0.5;

/** To a tenth of a millimetre, which also takes the rounding error off ±180 and ±90. */
const rounded = ([lon, lat]: Position): Position => [
  Math.round(lon * 1e9) / 1e9,
  Math.round(lat * 1e9) / 1e9,
];

/** The ring moved by whole turns, so that it starts within half a turn of a meridian. */
function near(meridian: number, ring: Position[]): Position[] {
  const offset = ring[0][0] - meridian;
  const shift = Math.abs(offset) <= 180 ? 0 : 360 * Math.round(offset / 360);
  return shift === 0 ? ring : ring.map(([lon, lat]) => [lon - shift, lat]);
}

function tracePolygon(rings: Position[][], tracer: Tracer): Position[][] {
  const [shell, ...holes] = rings.filter((ring) => ring.length > 0).map((ring) => tracer.ring(closed(ring)));
  if (!shell) return [];
  const west = shell.reduce((least, [lon]) => Math.min(least, lon), Number.POSITIVE_INFINITY);
  // A global grid with an overlapping column would otherwise cover some ground twice.
  const placed = near(
    0,
    shell.map(([lon, lat]) => [Math.min(lon, west + 360), lat]),
  );
  const middle = west + 180 + placed[0][0] - Math.min(shell[0][0], west + 360);
  return [anticlockwise(placed), ...holes.map((hole) => anticlockwise(near(middle, hole)).toReversed())];
}

function trace(geometry: Geometry, tracer: Tracer): Geometry {
  const line = (points: Position[]): Position[] =>
    points.length ? near(0, withShortSteps(tracer.line(points))) : [];
  const polygon = (rings: Position[][]): Position[][] => tracePolygon(rings, tracer);
  switch (geometry.type) {
    case "LineString":
      return { type: geometry.type, coordinates: line(geometry.coordinates) };
    case "MultiLineString":
      return { type: geometry.type, coordinates: geometry.coordinates.map(line) };
    case "Polygon":
      return { type: geometry.type, coordinates: polygon(geometry.coordinates) };
    case "MultiPolygon":
      return { type: geometry.type, coordinates: geometry.coordinates.map(polygon) };
    case "GeometryCollection":
      return { type: geometry.type, geometries: geometry.geometries.map((part) => trace(part, tracer)) };
    default:
      return mapPositions(geometry, (point) => tracer.spot(point));
  }
}

/** The ground under a geometry whose edges are straight in the plane, as RFC 7946 GeoJSON. */
export function unproject(geometry: Geometry, plane: Plane, toleranceMetres: number): Geometry {
  const traced = mapPositions(trace(geometry, new Tracer(plane, toleranceMetres)), rounded);
  const runsOver = positionsOf(traced).some(([lon]) => Math.abs(lon) > 180);
  return runsOver ? toGeoJson(readShape(traced, { antimeridian: "literal" })) : traced;
}

/** A vector geometry in WGS84. In a geographic CRS only its vertices move. */
export function reproject(geometry: Geometry, crs: Crs): Geometry {
  if (crs.isLonLat) return geometry;
  if (crs.metresPerUnit !== undefined) return unproject(geometry, crs, VECTOR_TOLERANCE_METRES);
  const tracer = new Tracer(crs, VECTOR_TOLERANCE_METRES);
  return mapPositions(geometry, (point) => rounded(tracer.spot(point)));
}
