// Natural Earth's land and countries at 1:50 million, as the package world-atlas has them.
import { signal } from "@preact/signals";
import type { MultiPolygon, Polygon, Position } from "geojson";
import { feature, mesh } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import { cosDegrees } from "../../src/geo/angle.ts";
import { regionOf } from "../../src/geo/overlay/region.ts";
import { shapeOf } from "../../src/geo/overlay/shape-of.ts";
import { readShape } from "../../src/geo/read-shape.ts";
import type { Shape } from "../../src/geo/shape.ts";
import { type Drawing, inSteps, longitudeNear, toDrawing } from "./drawing.ts";

export interface Country {
  /** The one to show comes first. */
  names: string[];
  shape(): Shape;
  /** The middle of its largest part, and that part's size in degrees of arc. */
  centre: Position;
  degrees: number;
}

export interface World {
  land: Drawing[];
  borders: Drawing[];
  /** The largest first. */
  countries: Country[];
}

export type Atlas = Topology<{ countries: GeometryCollection<{ name: string }>; land: GeometryCollection }>;

const polygonsOf = (geometry: Polygon | MultiPolygon): Position[][][] =>
  geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;

/** The atlas is on a grid of about 400 m, so further digits would only lengthen an address. */
function readPolygons(polygons: Position[][][]): Shape {
  const round = (position: Position): Position => position.map((degrees) => Math.round(degrees * 1e3) / 1e3);
  // Antarctica comes with a tiny second ring around the pole.
  const isCoast = (ring: Position[]): boolean => ring.some(([, lat]) => lat > -89.9);
  const coordinates = polygons.map((rings) => rings.filter(isCoast).map((ring) => ring.map(round)));
  return readShape({ type: "MultiPolygon", coordinates }, { antimeridian: "shortest" });
}

/** The grid has made a few thin coasts cross themselves, which a search would warn of. */
const mended = (shape: Shape): Shape => (shape.warnings.length > 0 ? shapeOf(regionOf(shape), 1) : shape);

function centroidOf(ring: Position[]): Pick<Country, "centre" | "degrees"> {
  const near = (lon: number): number => longitudeNear(lon, ring[0][0]);
  let [area, x, y] = [0, 0, 0];
  for (let i = 1; i < ring.length; i++) {
    const [x0, y0, x1, y1] = [near(ring[i - 1][0]), ring[i - 1][1], near(ring[i][0]), ring[i][1]];
    const cross = x0 * y1 - x1 * y0;
    [area, x, y] = [area + cross, x + (x0 + x1) * cross, y + (y0 + y1) * cross];
  }
  const centre = area === 0 ? ring[0] : [x / (3 * area), y / (3 * area)];
  return { centre, degrees: Math.sqrt(Math.abs((area / 2) * cosDegrees(centre[1]))) };
}

const ENGLISH = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
const SHORT = new Intl.DisplayNames("en", { type: "region", fallback: "none", style: "short" });

/** The atlas abbreviates, as in "Solomon Is."; the browser knows full names by their ISO 3166 numbers. */
function namesOf(name: string, code: unknown): string[] {
  const region = code === undefined ? undefined : new Intl.Locale(`und-${code}`).region;
  const known = region ? [ENGLISH.of(region), SHORT.of(region)] : [];
  const initials = name.match(/\b[A-Z]/g)?.join("") ?? "";
  return [known[0], name, known[1], initials.length > 2 && initials].filter(
    (each) => typeof each === "string",
  );
}

export function readAtlas(atlas: Atlas): World {
  const { countries, land } = atlas.objects;
  const parts = feature(atlas, countries).features.map(({ id, properties, geometry }) => {
    const polygons = polygonsOf(geometry as MultiPolygon);
    const centroids = polygons.map((rings) => centroidOf(rings[0]));
    return {
      id,
      name: properties.name,
      polygons,
      ...centroids.reduce((a, b) => (b.degrees > a.degrees ? b : a)),
    };
  });
  parts.sort((a, b) => b.degrees - a.degrees);
  const borders = mesh(atlas, countries, (a, b) => a !== b).coordinates.map(inSteps);
  return {
    land: feature(atlas, land)
      .features.flatMap(({ geometry }) => polygonsOf(geometry as MultiPolygon))
      .map((rings) => toDrawing(readPolygons([rings]))),
    borders: [{ polygons: [], lines: borders, points: [] }],
    countries: parts.map(({ id, name, polygons, centre, degrees }, i) => ({
      // A territory may have the number of its country.
      names: namesOf(name, parts.findIndex((part) => part.id === id) === i ? id : undefined),
      shape: () => mended(readPolygons(polygons)),
      centre,
      degrees,
    })),
  };
}

export const world = signal<World | undefined>();

/** Without it the map is blank, and all else works. */
export async function loadWorld(url: string): Promise<void> {
  const atlas = await fetch(url)
    .then((response) => (response.ok ? response.json() : undefined))
    .catch(() => undefined);
  world.value = atlas ? readAtlas(atlas) : { land: [], borders: [], countries: [] };
}
