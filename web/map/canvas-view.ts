import { effect } from "@preact/signals";
import { clamp, wrapLongitude } from "../../src/geo/angle.ts";
import type { Box } from "../../src/geo/box.ts";
import { addGestures } from "./canvas-gestures.ts";
import { CanvasPainter, type Transform } from "./canvas-painter.ts";
import { longitudeNear } from "./drawing.ts";
import { LAYERS } from "./layers.ts";
import { palette } from "./palette.ts";
import { boundsOn, isInReach, PLANES, type Point } from "./planes.ts";
import { FRAMED_SHARE, type Pixel, type View, type ViewEvents } from "./view.ts";

/** In pixels to the degree. */
const [LEAST_SCALE, MOST_SCALE] = [1, 20_000];

/** What a polar view shows in place of a box that is far from its pole. */
const CAPS: Record<string, Box> = {
  north: { west: -180, south: 68, east: 180, north: 90 },
  south: { west: -180, south: -90, east: 180, north: -68 },
};

/** The polar views, and the flat map of a browser with no WebGL. */
export function canvasView(container: HTMLElement, name: keyof typeof PLANES, events: ViewEvents): View {
  const plane = PLANES[name];
  const canvas = container.appendChild(Object.assign(document.createElement("canvas"), { tabIndex: 0 }));
  canvas.setAttribute("role", "region");
  canvas.setAttribute("aria-label", "Map");
  const painter = new CanvasPainter(canvas, plane);
  let [centre, scale, isPanning, frameRequest]: [Point, number, boolean, number] = [[0, 0], 10, true, 0];

  const transform = (): Transform => ({
    origin: [container.clientWidth / 2 - centre[0] * scale, container.clientHeight / 2 - centre[1] * scale],
    scale,
  });
  const pointAt = ([x, y]: Pixel): Point => {
    const { origin } = transform();
    return [(x - origin[0]) / scale, (y - origin[1]) / scale];
  };

  function repaint(): void {
    events.onBusy(true);
    frameRequest ||= requestAnimationFrame(() => {
      frameRequest = 0;
      const [width, height] = [container.clientWidth, container.clientHeight].map((side) =>
        Math.round(side * devicePixelRatio),
      );
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      painter.paint(transform());
      events.onBusy(false);
    });
  }

  function moveTo([x, y]: Point, newScale: number): void {
    centre = [name === "flat" ? wrapLongitude(x) : clamp(x, -90, 90), clamp(y, -90, 90)];
    scale = clamp(newScale, LEAST_SCALE, MOST_SCALE);
    repaint();
    events.onMove();
  }

  function magnify(factor: number, around?: Pixel): void {
    const newScale = clamp(scale * factor, LEAST_SCALE, MOST_SCALE);
    const fixed = around ? pointAt(around) : centre;
    moveTo(fixed.map((at, axis) => at + ((centre[axis] - at) * scale) / newScale) as Point, newScale);
  }

  addGestures(canvas, {
    magnify,
    panBy: (x, y) => moveTo([centre[0] - x / scale, centre[1] - y / scale], scale),
    isPanning: () => isPanning,
  });
  const resizing = new ResizeObserver(repaint);
  resizing.observe(container);
  const stop = effect(() => {
    for (const source of [palette, ...LAYERS.map(({ drawings }) => drawings)]) void source.value;
    repaint();
  });

  return {
    placeAt: (pixel) => plane.invert(pointAt(pixel)),
    pixelOf(place) {
      const [[x, y], { origin }] = [plane.project(place), transform()];
      const nearest = name === "flat" ? longitudeNear(x, centre[0]) : x;
      return [origin[0] + nearest * scale, origin[1] + y * scale];
    },
    frame(box) {
      const { centre, size } = boundsOn(plane, isInReach(name, box) ? box : CAPS[name]);
      const fitted = Math.min(container.clientWidth / size[0], container.clientHeight / size[1]);
      moveTo(centre, Math.max(FRAMED_SHARE * fitted, container.clientWidth / 360));
    },
    zoomBy: (steps) => magnify(2 ** steps),
    setPanning(isOn) {
      isPanning = isOn;
    },
    remove() {
      stop();
      resizing.disconnect();
      cancelAnimationFrame(frameRequest);
      canvas.remove();
    },
  };
}
