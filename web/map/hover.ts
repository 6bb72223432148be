// What is under the pointer, worked out from the shapes themselves so that it is the same in every view.
import { signal } from "@preact/signals";
import type { Position } from "geojson";
import { wrapLongitude } from "../../src/geo/angle.ts";
import { prepareArea } from "../../src/geo/prepared-area.ts";
import { readShape } from "../../src/geo/read-shape.ts";
import { type Cell, density } from "../search/counts.ts";
import type { Image } from "../search/image.ts";
import { images } from "../search/results.ts";
import { pointedAt } from "../search/selection.ts";
import { longitudeNear, sizeOfDrawing } from "./drawing.ts";
import { grip, type Handle, handles } from "./handles.ts";
import { movePointer, sketch } from "./sketch.ts";
import type { Pixel, View } from "./view.ts";

export interface Hover {
  pixel: Pixel;
  place: Position;
  images: Image[];
  cell?: Cell;
  handle?: Handle;
}

export const hover = signal<Hover | undefined>();

/** A press that moves less than this is a click, and a click this near a corner or a dot is on it. */
const NEAR_PIXELS = 8;

export const isNear = (a: Pixel, b: Pixel): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < NEAR_PIXELS;

/** With no more decimals than a pixel can tell apart. */
function placeAt(view: View, [x, y]: Pixel): Position | undefined {
  const [place, beside] = [view.placeAt([x, y]), view.placeAt([x + 1, y + 1])];
  if (!place || !beside) return undefined;
  const step = Math.max(Math.abs(place[1] - beside[1]), Math.abs(place[0] - beside[0]) / 10, 1e-6);
  const decimals = Math.max(1, Math.ceil(-Math.log10(step)));
  return [wrapLongitude(place[0]), place[1]].map((degrees) => Number(degrees.toFixed(decimals)));
}

function cellAt([lon, lat]: Position): Cell | undefined {
  return density.value.value?.cells.find(
    ({ bbox: [west, south, east, north] }) => west <= lon && lon <= east && south <= lat && lat <= north,
  );
}

function thingsAt(view: View, pixel: Pixel, place: Position): Omit<Hover, "pixel" | "place"> {
  // The far side of the globe falls on the same pixels.
  const isMarked = (mark: Position): boolean =>
    Math.abs(longitudeNear(mark[0], place[0]) - place[0]) * (90 - Math.abs(mark[1])) < 2000 &&
    isNear(view.pixelOf(mark), pixel);
  const handle = handles.value.find((each) => isMarked(each.place));
  if (handle) return { images: [], handle };

  const point = prepareArea(readShape({ type: "Point", coordinates: place }));
  const [, beside] = view.placeAt([pixel[0], pixel[1] + NEAR_PIXELS]) ?? place;
  const isHit = ({ shape, drawing: { speck } }: Image): boolean => {
    if (!shape || !speck) return false;
    return speck.degrees > Math.abs(beside - place[1]) ? point.intersects(shape) : isMarked(speck.centre);
  };
  // The smallest first, as it is the hardest to hit.
  const hit = images.value.filter(isHit).sort((a, b) => sizeOfDrawing(a.drawing) - sizeOfDrawing(b.drawing));
  return { images: hit, cell: cellAt(place) };
}

export function pointAt(view: View, pixel: Pixel): void {
  const place = placeAt(view, pixel);
  if (place) movePointer(place);
  const things = place && !sketch.value && !grip.value ? thingsAt(view, pixel, place) : { images: [] };
  hover.value = place && { pixel, place, ...things };
  pointedAt.value = things.images[0];
}

export function pointAway(): void {
  hover.value = pointedAt.value = undefined;
}
