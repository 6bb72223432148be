// What the pointer and the keys do on the map, in any view: draw, point at things and choose them.
import { signal } from "@preact/signals";
import type { Position } from "geojson";
import { wrapLongitude } from "../../src/geo/angle.ts";
import { prepareArea } from "../../src/geo/prepared-area.ts";
import { readShape } from "../../src/geo/read-shape.ts";
import { type Cell, density } from "../search/counts.ts";
import type { Image } from "../search/image.ts";
import { setArea } from "../search/navigation.ts";
import { images } from "../search/results.ts";
import { deselect, pointedAt, select, selectedKey } from "../search/selection.ts";
import { addCorner, finish, movePointer, removeCorner, sketch } from "./sketch.ts";
import { TOOLS } from "./tools.ts";
import type { Pixel, View } from "./view.ts";

/** A press that moves less than this is a click, and a click this near a corner or a dot is on it. */
const NEAR_PIXELS = 7;

export const hover = signal<{ pixel: Pixel; place: Position; images: Image[]; cell?: Cell } | undefined>();

const isNear = (a: Pixel, b: Pixel): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < NEAR_PIXELS;

/** With no more decimals than a pixel can tell apart. */
function placeAt(view: View, [x, y]: Pixel): Position | undefined {
  const [place, beside] = [view.placeAt([x, y]), view.placeAt([x + 1, y + 1])];
  if (!place || !beside) return undefined;
  const step = Math.max(Math.abs(place[1] - beside[1]), Math.abs(place[0] - beside[0]) / 10, 1e-6);
  const decimals = Math.max(1, Math.ceil(-Math.log10(step)));
  return [wrapLongitude(place[0]), place[1]].map((degrees) => Number(degrees.toFixed(decimals)));
}

/** The smallest first, as it is the hardest to hit. */
function imagesAt(view: View, pixel: Pixel, place: Position): Image[] {
  const point = prepareArea(readShape({ type: "Point", coordinates: place }));
  const [, beside] = view.placeAt([pixel[0], pixel[1] + NEAR_PIXELS]) ?? place;
  const reach = Math.abs(beside - place[1]);
  const isHit = ({ shape, drawing: { speck } }: Image): boolean => {
    if (!shape || !speck) return false;
    if (speck.degrees > reach) return point.intersects(shape);
    return Math.abs(speck.centre[0] - place[0]) < 90 && isNear(view.pixelOf(speck.centre), pixel);
  };
  const size = ({ drawing }: Image): number => drawing.speck?.degrees ?? 0;
  return images.value.filter(isHit).sort((a, b) => size(a) - size(b));
}

function cellAt([lon, lat]: Position): Cell | undefined {
  return density.value.value?.cells.find(
    ({ bbox: [west, south, east, north] }) => west <= lon && lon <= east && south <= lat && lat <= north,
  );
}

function pointAt(view: View, pixel: Pixel): void {
  const place = placeAt(view, pixel);
  if (place) movePointer(place);
  const under =
    place && !sketch.value ? { images: imagesAt(view, pixel, place), cell: cellAt(place) } : { images: [] };
  hover.value = place && { pixel, place, ...under };
  pointedAt.value = under.images[0];
}

function click(view: View, pixel: Pixel): void {
  if (!hover.value) return;
  const { images: under, cell } = hover.value;
  if (sketch.value) {
    const { corners } = sketch.value;
    const ends = [...corners.slice(0, 1), ...corners.slice(-1)];
    if (ends.some((corner) => isNear(view.pixelOf(corner), pixel))) finish();
    else addCorner();
  } else if (under.length > 0) {
    // Each further click goes one deeper into the pile.
    select(under[(under.findIndex(({ key }) => key === selectedKey.value) + 1) % under.length]);
  } else if (cell) setArea({ bbox: cell.bbox.join() });
  else deselect();
}

export const drawsByDragging = (): boolean =>
  sketch.value !== undefined && TOOLS[sketch.value.tool].most === 2;

const middleOf = (surface: HTMLElement): Pixel => [surface.clientWidth / 2, surface.clientHeight / 2];

/** With the keys, the map moves under a cross in its middle. */
export function followCross(surface: HTMLElement, view: View): void {
  if (sketch.peek() && surface.querySelector("canvas:focus-visible")) pointAt(view, middleOf(surface));
}

export function addPointer(surface: HTMLElement, view: View, signal: AbortSignal): void {
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    listener: (event: HTMLElementEventMap[Type]) => void,
  ) => surface.addEventListener(type, listener, { signal, capture: true });
  const pixelOf = ({ clientX, clientY }: MouseEvent): Pixel => {
    const { left, top } = surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const leave = (): void => {
    hover.value = pointedAt.value = undefined;
  };
  let press: { pixel: Pixel; isDrag: boolean; wasDrawing: boolean } | undefined;
  let lastWasDrawing = false;

  on("pointerdown", (event) => {
    const isPlain = event.isPrimary && event.button === 0;
    press = isPlain
      ? { pixel: pixelOf(event), isDrag: false, wasDrawing: sketch.value !== undefined }
      : undefined;
    if (!press || !drawsByDragging()) return;
    (event.target as Element).setPointerCapture(event.pointerId);
    pointAt(view, press.pixel);
    if (hover.value && sketch.value?.corners.length === 0) addCorner();
  });
  on("pointermove", (event) => {
    if (press && !isNear(press.pixel, pixelOf(event))) press.isDrag = true;
    if (event.buttons === 0 || drawsByDragging()) pointAt(view, pixelOf(event));
    else leave();
  });
  on("pointerup", (event) => {
    if (press && (!press.isDrag || drawsByDragging())) {
      pointAt(view, pixelOf(event));
      // A drag that ends off the Earth ends where it left it.
      if (press.isDrag) addCorner();
      else click(view, press.pixel);
    }
    lastWasDrawing = press?.wasDrawing ?? false;
    press = undefined;
  });
  on("pointerleave", leave);
  // The double click that ends a drawing is not a zoom.
  on("dblclick", (event) => lastWasDrawing && event.stopPropagation());
  on("keydown", (event) => {
    if (!sketch.value || !["Enter", " ", "Backspace"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Backspace") removeCorner();
    else if (event.key === "Enter") finish();
    else {
      pointAt(view, middleOf(surface));
      click(view, middleOf(surface));
    }
  });
}
