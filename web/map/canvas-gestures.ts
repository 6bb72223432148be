import type { Pixel } from "./view.ts";

export interface Movable {
  panBy(x: number, y: number): void;
  /** Around the middle, if no pixel is given. */
  magnify(factor: number, around?: Pixel): void;
  isPanning(): boolean;
}

const KEY_PIXELS = 100;
const KEYS: Record<string, (map: Movable) => void> = {
  ArrowLeft: (map) => map.panBy(KEY_PIXELS, 0),
  ArrowRight: (map) => map.panBy(-KEY_PIXELS, 0),
  ArrowUp: (map) => map.panBy(0, KEY_PIXELS),
  ArrowDown: (map) => map.panBy(0, -KEY_PIXELS),
  "+": (map) => map.magnify(2),
  "=": (map) => map.magnify(2),
  "-": (map) => map.magnify(0.5),
};

/** Dragging, pinching, the wheel and the keys, as MapLibre has them. */
export function addGestures(canvas: HTMLCanvasElement, map: Movable): void {
  const pressed = new Map<number, Pixel>();
  const pixelOf = ({ offsetX, offsetY }: MouseEvent): Pixel => [offsetX, offsetY];

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
  });
  canvas.addEventListener("lostpointercapture", ({ pointerId }) => pressed.delete(pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!from) return;
    pressed.set(event.pointerId, to);
    const other = [...pressed.values()].find((pixel) => pixel !== to);
    if (other) {
      const apart = ([x, y]: Pixel): number => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      map.magnify(apart(to) / apart(from), other);
    } else if (map.isPanning()) map.panBy(to[0] - from[0], to[1] - from[1]);
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      map.magnify(
        2 ** (-event.deltaY / (event.deltaMode === event.DOM_DELTA_PIXEL ? 300 : 8)),
        pixelOf(event),
      );
    },
    { passive: false },
  );
  canvas.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    KEYS[event.key](map);
  });
}
