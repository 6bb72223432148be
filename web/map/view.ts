import type { Position } from "geojson";
import type { Box } from "../../src/geo/box.ts";

export const VIEWS = { globe: "Globe", flat: "Flat", north: "Arctic", south: "Antarctic" };

export type ViewName = keyof typeof VIEWS;

/** From the top left of the map, in CSS pixels. */
export type Pixel = [x: number, y: number];

/** One way of showing the layers. It fills its container and handles panning and zooming. */
export interface View {
  /** Undefined off the Earth. */
  placeAt(pixel: Pixel): Position | undefined;
  pixelOf(place: Position): Pixel;
  /** Shows this box, with room around it. */
  frame(box: Box, isInstant: boolean): void;
  zoomBy(steps: number): void;
  /** Off while a drag draws. */
  setPanning(isOn: boolean): void;
  remove(): void;
}

export interface ViewEvents {
  onMove(): void;
  /** Whether anything is still to be drawn. */
  onBusy(isBusy: boolean): void;
}

/** A footprint smaller than this on the screen is marked with a dot. */
export const SPECK_PIXELS = 5;
/** A country is named once it is this large on the screen. */
export const LABEL_PIXELS = 42;
/** The share of the map's width or height that a framed box takes. */
export const FRAMED_SHARE = 0.62;
