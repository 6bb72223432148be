import type { Geometry, Position } from "geojson";
import type { Plane } from "../crs/plane.ts";
import { unproject } from "../crs/reproject.ts";
import { boxRing } from "../crs/rings.ts";
import { roughMetres } from "../crs/trace.ts";
import { FormatError } from "../format-error.ts";

/** Here a plane's coordinates are fractions of the image: (0, 0) is its first corner and (1, 1) its last. */
const BORDER = boxRing(0, 0, 1, 1);
const TOLERANCE_PIXELS = 0.2;
const [MIN_TOLERANCE_METRES, MAX_TOLERANCE_METRES] = [0.01, 500];
const SEARCH_GRID = 64;
/** Near the limb, ground distance goes as the square root of image distance, so this takes many halvings. */
const LIMB_HALVINGS = 44;

/** A point of the image that is well on the Earth. */
function innerPoint(plane: Plane): Position | undefined {
  const corners = BORDER.every((corner) => plane.toLonLat(corner));
  if (corners && plane.toLonLat([0.5, 0.5])) return [0.5, 0.5];
  const steps = Array.from({ length: SEARCH_GRID + 1 }, (_, step) => step / SEARCH_GRID);
  const onEarth = steps.flatMap((x) => steps.map((y) => [x, y])).filter((point) => plane.toLonLat(point));
  const mean = [0, 1].map((axis) => onEarth.reduce((sum, point) => sum + point[axis], 0) / onEarth.length);
  return onEarth.length > 0 && plane.toLonLat(mean) ? mean : onEarth[0];
}

/**
 * Moves what is off the Earth to its limb, towards an inner point. The Earth is convex on the maps that
 * have a limb, so the image's border becomes the border of the part that shows ground.
 */
function heldToEarth(plane: Plane, inner: Position): Plane {
  const toLonLat = (point: Position): Position | undefined => {
    let spot = plane.toLonLat(point);
    if (spot) return spot;
    let [on, off] = [inner, point];
    for (let step = 0; step < LIMB_HALVINGS; step++) {
      const middle = [(on[0] + off[0]) / 2, (on[1] + off[1]) / 2];
      const found = plane.toLonLat(middle);
      if (found) [on, spot] = [middle, found];
      else off = middle;
    }
    return spot ?? plane.toLonLat(inner);
  };
  return { toLonLat, isContinuous: plane.isContinuous };
}

/** The shorter side of a pixel on the ground, at a point of the image. */
export function pixelMetres(
  plane: Plane,
  width: number,
  height: number,
  [x, y]: Position = [0.5, 0.5],
): number {
  const here = plane.toLonLat([x, y]);
  const neighbours = [plane.toLonLat([x + 0.01 / width, y]), plane.toLonLat([x, y + 0.01 / height])];
  const sides = neighbours.map((there) => (here && there ? roughMetres(here, there) * 100 : 0));
  // At a pole a step sideways in longitude has no length.
  return Math.abs(here?.[1] ?? 0) > 89.9 ? Math.max(...sides) / 2 : Math.min(...sides);
}

/** The ground that an image shows, within a fifth of a pixel. */
export function imageOutline(plane: Plane, width: number, height: number, crsName: string): Geometry {
  const inner = innerPoint(plane);
  if (!inner) throw new FormatError(`it lies off the Earth in ${crsName}; give the right CRS with --crs`);
  const wanted = TOLERANCE_PIXELS * pixelMetres(plane, width, height, inner);
  const tolerance = Math.max(MIN_TOLERANCE_METRES, Math.min(MAX_TOLERANCE_METRES, wanted));
  return unproject({ type: "Polygon", coordinates: [BORDER] }, heldToEarth(plane, inner), tolerance);
}
