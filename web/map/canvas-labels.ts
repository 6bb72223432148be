import { palette } from "./palette.ts";
import { PLANES, type Plane, type Point } from "./planes.ts";
import { LABEL_PIXELS } from "./view.ts";
import { world } from "./world.ts";

const PARALLELS = [60, 70, 80].flatMap((lat) => [
  { text: `${lat}°N`, place: [0, lat] },
  { text: `${lat}°S`, place: [0, -lat] },
]);

const MERIDIANS = [85, -85].flatMap((lat) =>
  Object.entries({ "0°": 0, "90°E": 90, "180°": 180, "90°W": -90 }).map(([text, lon]) => ({
    text,
    place: [lon, lat],
  })),
);

/** Writes names in pixels from the plane's origin, leaving out those that would collide. */
export function paintLabels(context: CanvasRenderingContext2D, plane: Plane, scale: number): void {
  const { label, land } = palette.peek();
  Object.assign(context, { font: "11.5px sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { fillStyle: label, strokeStyle: land, lineWidth: 2, globalAlpha: 1 });
  const countries = (world.peek()?.countries ?? [])
    .filter(({ degrees }) => Math.max(degrees, 1) * scale >= LABEL_PIXELS)
    .map(({ names: [text], centre }) => ({ text, place: centre }));
  const grid = plane === PLANES.flat ? [] : [...PARALLELS, ...(scale > 12 ? MERIDIANS : [])];
  const taken: Point[] = [];
  for (const { text, place } of [...grid, ...countries]) {
    const [x, y] = plane.project(place).map((units) => units * scale);
    if (taken.some((other) => Math.abs(other[0] - x) < 80 && Math.abs(other[1] - y) < 16)) continue;
    taken.push([x, y]);
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}
