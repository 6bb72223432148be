import type { Geometry, Position } from "geojson";
import { FormatError } from "../format-error.ts";
import type { SpellingOptions } from "../read-options.ts";
import type { FormatWarning } from "../source-record.ts";
import { mapPositions, positionsOf } from "../values/positions.ts";

/** Takes a file's geometries to WGS84 longitudes and latitudes. */
export interface Placer {
  place(geometry: Geometry): Geometry;
  /** The name of the CRS, unless coordinates are longitudes and latitudes already. */
  projection: string | undefined;
  warnings: FormatWarning[];
}

/** Natural Earth and others overshoot the poles by a rounding error. */
const POLE_SLACK = 1e-6;

function checkDegrees(geometry: Geometry): Geometry {
  let stray: Position | undefined;
  const copy = mapPositions(geometry, (position) => {
    if (Math.abs(position[0]) > 540 || Math.abs(position[1]) > 90 + POLE_SLACK) stray ??= position;
    return position;
  });
  if (!stray) return copy;
  const place = `(${stray[0]}, ${stray[1]})`;
  if (positionsOf(geometry).every(([x, y]) => Math.abs(x) <= 90 && Math.abs(y) <= 360)) {
    throw new FormatError(
      `${place} has a latitude beyond 90°: if latitude and longitude are swapped, use --swap-axes`,
    );
  }
  if (Math.abs(stray[0]) <= 540 && Math.abs(stray[1]) <= 360) {
    throw new FormatError(
      `${place} has a latitude beyond 90°; if it is not in degrees, name its CRS with --crs`,
    );
  }
  throw new FormatError(
    `${place} looks like metres or feet, not degrees, and the file gives no projected CRS; name it with --crs, as in --crs EPSG:32633`,
  );
}

/** `declared` is the CRS that the file names, if any. proj4 is loaded only when there is a CRS. */
export async function openPlacer(declared: string | undefined, options: SpellingOptions): Promise<Placer> {
  const ordered = (geometry: Geometry): Geometry =>
    options.swapAxes ? mapPositions(geometry, ([y, x]) => [x, y]) : geometry;
  const inDegrees = { place: (geometry: Geometry) => checkDegrees(ordered(geometry)), projection: undefined };
  const text = options.crs ?? declared;
  if (text === undefined) return { ...inDegrees, warnings: [] };

  const [{ readCrs }, { reproject }] = await Promise.all([import("./crs.ts"), import("./reproject.ts")]);
  const crs = readCrs(text);
  if (crs.isLonLat) return { ...inDegrees, warnings: crs.warnings };
  const place = (geometry: Geometry): Geometry =>
    reproject(
      mapPositions(ordered(geometry), (same) => same),
      crs,
    );
  return { place, projection: crs.name, warnings: crs.warnings };
}

/** The CRS in the `crs` member that GeoJSON had before RFC 7946. */
export function geoJsonCrs(document: unknown): string | undefined {
  const crs = (document as { crs?: string | { properties?: Record<string, unknown> } } | null)?.crs;
  if (!crs || typeof crs === "string") return crs || undefined;
  const { name, code, urn, href } = crs.properties ?? {};
  return String(name ?? code ?? urn ?? href ?? JSON.stringify(crs));
}
