import type { Position } from "geojson";
import type { Drawing } from "./drawing.ts";
import { LAYERS, type Layer } from "./layers.ts";
import { palette } from "./palette.ts";
import { PLANES, type Plane, type Point } from "./planes.ts";
import { LABEL_PIXELS, type Pixel, SPECK_PIXELS } from "./view.ts";
import { world } from "./world.ts";

/** The plane's origin on the screen, and the pixels to its unit. */
export interface Transform {
  origin: Pixel;
  scale: number;
}

const EARTH = [-90, 90].flatMap((lat) =>
  Array.from({ length: 361 }, (_, i) => [(i - 180) * Math.sign(lat), lat]),
);

const POLAR_LABELS = [60, 70, 80].flatMap((lat) => [
  { text: `${lat}°N`, place: [0, lat] },
  { text: `${lat}°S`, place: [0, -lat] },
]);

/** Paints the layers on a 2D canvas. Paths are projected once, and the canvas moves and scales them. */
export class CanvasPainter {
  readonly #context: CanvasRenderingContext2D;
  readonly #plane: Plane;
  readonly #paths = new WeakMap<object, Path2D>();

  constructor(canvas: HTMLCanvasElement, plane: Plane) {
    this.#context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.#plane = plane;
  }

  paint({ origin: [x, y], scale }: Transform): void {
    const context = this.#context;
    const ratio = devicePixelRatio;
    context.reset();
    for (const shift of this.#plane.copies) {
      const left = x + shift * scale;
      if (
        shift !== 0 &&
        Math.abs(left * ratio - context.canvas.width / 2) > 180 * scale * ratio + context.canvas.width / 2
      )
        continue;
      context.setTransform(ratio * scale, 0, 0, ratio * scale, ratio * left, ratio * y);
      context.lineJoin = "bevel";
      context.globalAlpha = 1;
      context.fillStyle = palette.peek().sea;
      context.fill(this.#pathOf(EARTH, () => [EARTH]));
      for (const layer of LAYERS)
        for (const drawing of layer.drawings.peek()) this.#draw(drawing, layer, scale);
      context.setTransform(ratio, 0, 0, ratio, ratio * left, ratio * y);
      this.#label(scale);
    }
  }

  #pathOf(key: object, lines: () => Position[][]): Path2D {
    const known = this.#paths.get(key);
    if (known) return known;
    const path = new Path2D();
    for (const line of lines())
      for (const [i, place] of line.entries())
        path[i === 0 ? "moveTo" : "lineTo"](...this.#plane.project(place));
    this.#paths.set(key, path);
    return path;
  }

  #draw(
    { polygons, lines, points, speck, color, opacity, lineOpacity }: Drawing,
    layer: Layer,
    scale: number,
  ): void {
    const context = this.#context;
    const { fill, line, isBase } = layer;
    if (fill) {
      context.globalAlpha = opacity ?? fill.opacity;
      context.fillStyle = color ?? palette.peek()[fill.color];
      context.fill(this.#pathOf(polygons, () => polygons.flat()));
    }
    if (!line) return;
    context.globalAlpha = lineOpacity ?? 1;
    context.strokeStyle = context.fillStyle = color ?? palette.peek()[line.color];
    context.lineWidth = line.width / scale;
    context.stroke(this.#pathOf(lines, () => lines));
    const isSpeck = speck && !isBase && speck.degrees * scale < SPECK_PIXELS;
    for (const place of isSpeck ? [speck.centre] : points) {
      context.beginPath();
      context.arc(...this.#plane.project(place), 4 / scale, 0, 2 * Math.PI);
      context.fill();
    }
  }

  #label(scale: number): void {
    const context = this.#context;
    const { label, land } = palette.peek();
    const font = "11.5px sans-serif";
    Object.assign(context, {
      font,
      textAlign: "center",
      textBaseline: "middle",
      globalAlpha: 1,
      lineWidth: 2.5,
    });
    Object.assign(context, { fillStyle: label, strokeStyle: land, lineJoin: "round" });
    const countries = (world.peek()?.countries ?? [])
      .filter(({ degrees }) => Math.max(degrees, 1) * scale >= LABEL_PIXELS)
      .map(({ names: [text], centre }) => ({ text, place: centre }));
    const taken: Point[] = [];
    for (const { text, place } of [...(this.#plane === PLANES.flat ? [] : POLAR_LABELS), ...countries]) {
      const [x, y] = this.#plane.project(place).map((units) => units * scale);
      if (taken.some((other) => Math.abs(other[0] - x) < 80 && Math.abs(other[1] - y) < 16)) continue;
      taken.push([x, y]);
      context.strokeText(text, x, y);
      context.fillText(text, x, y);
    }
  }
}
