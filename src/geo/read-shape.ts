import { type Box, splitBox } from "./box.ts";
import { createShape } from "./create-shape.ts";
import { edgeModel, LAT_LON } from "./edge/edge-model.ts";
import type { Ellipsoid } from "./ellipsoid.ts";
import { GeometryError } from "./geometry-error.ts";
import type { Path } from "./path.ts";
import { FlatParts } from "./read/lay-flat.ts";
import { GeometryParser } from "./read/parse-geometry.ts";
import { ANTIMERIDIAN_RULES, type AntimeridianRule, type EdgeKind, type Shape } from "./shape.ts";

export interface ReadOptions {
  /** `lat-lon` by default. */
  edges?: EdgeKind;
  /** How lat-lon and rhumb edges that step more than 180° are read; `auto` by default. */
  antimeridian?: AntimeridianRule;
  /** WGS84 by default. */
  ellipsoid?: Ellipsoid;
  maxVertices?: number;
}

/** Validates a GeoJSON geometry of any type and reads it as a shape. Throws a `GeometryError` if it cannot. */
export function readShape(geometry: unknown, options: ReadOptions = {}): Shape {
  const { antimeridian = "auto", maxVertices = Infinity } = options;
  const model = edgeModel(options.edges, options.ellipsoid);
  if (!ANTIMERIDIAN_RULES.includes(antimeridian)) {
    const choices = ANTIMERIDIAN_RULES.join(", ");
    throw new GeometryError(`Unknown antimeridian rule "${antimeridian}": choose one of ${choices}.`);
  }
  const drawn = new GeometryParser(geometry, maxVertices);
  return createShape(new FlatParts(drawn, model, antimeridian), model, drawn);
}

/** A box as a lat-lon shape. It may cross the antimeridian, and be a point, a line or the whole globe. */
export function boxShape(box: Box): Shape {
  const { south, north } = box;
  if (
    !(Math.abs(box.west) <= 180 && Math.abs(box.east) <= 180 && -90 <= south && south <= north && north <= 90)
  ) {
    throw new GeometryError(
      `The box [${box.west}, ${south}, ${box.east}, ${north}] is impossible: give west, south, east and north ` +
        "in degrees, within ±180 and ±90, with south no greater than north.",
    );
  }
  const halves = splitBox(box);
  const wide = halves.filter(({ west, east }) => west < east);
  const parts = { points: [] as Path[], lines: [] as Path[], polygons: [] as Path[][] };
  for (const { west, east } of wide.length > 0 ? wide : [halves[0]]) {
    if (west === east && south === north) parts.points.push([west, south]);
    else if (west === east || south === north) parts.lines.push([west, south, east, north]);
    else parts.polygons.push([[west, south, east, south, east, north, west, north, west, south]]);
  }
  return createShape(parts, LAT_LON);
}
