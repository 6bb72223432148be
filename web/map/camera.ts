// Which view is shown, and where it looks.
import { computed, effect, signal } from "@preact/signals";
import { atan2Degrees, RADIANS_PER_DEGREE } from "../../src/geo/angle.ts";
import type { Box } from "../../src/geo/box.ts";
import { area } from "../search/area.ts";
import { type Cell, density } from "../search/counts.ts";
import { query } from "../search/navigation.ts";
import { centreOf } from "./drawing.ts";
import { poleOf } from "./planes.ts";
import { VIEWS, type ViewName } from "./view.ts";

export const hasWebGl = signal(true);

/** What to look at. Each new value moves the camera, also to a box that it has shown before. */
export const target = signal<{ box: Box } | undefined>();

export const viewName = computed((): ViewName => {
  const { view = "" } = query.value;
  const box = target.value?.box;
  const name = Object.hasOwn(VIEWS, view) ? (view as ViewName) : ((box && poleOf(box)) ?? "globe");
  return name === "globe" && !hasWebGl.value ? "flat" : name;
});

/** Around a point, enough to show the scenes that hold it. */
const POINT_MARGIN = 1.5;

export function lookAt(box: Box | null | undefined): void {
  if (!box) return;
  const margin = box.west === box.east && box.south === box.north ? POINT_MARGIN : 0;
  const [south, north] = [Math.max(box.south - margin, -90), Math.min(box.north + margin, 90)];
  target.value = { box: { west: box.west - margin, south, east: box.east + margin, north } };
}

let isKept = false;

/** For a change of area that is made on the map, and so is in sight already. */
export function keepingCamera(change: () => void): void {
  isKept = true;
  change();
  isKept = false;
}

effect(() => {
  const box = area.value?.ground.box;
  if (!isKept) lookAt(box);
});

function boxAround(cells: Cell[]): Box {
  const side = (i: number): number[] => cells.map(({ bbox }) => bbox[i]).sort((a, b) => a - b);
  const last = cells.length - 1;
  return { west: side(0)[0], south: side(1)[0], east: side(2)[last], north: side(3)[last] };
}

/** The whole Earth, turned to where most cells are, or to Europe and Africa if they are everywhere. */
function sideWith(cells: Cell[]): Box {
  const radians = cells.map(({ bbox }) => bbox[0] * RADIANS_PER_DEGREE);
  const [x, y] = [Math.cos, Math.sin].map((of) => radians.reduce((sum, lon) => sum + of(lon), 0));
  const lon = Math.hypot(x, y) > cells.length / 10 ? atan2Degrees(y, x) : centreOf(WORLD)[0];
  return { ...WORLD, west: lon - 180, east: lon + 180 };
}

export const WORLD: Box = { west: -165, south: -40, east: 195, north: 80 };

// The first sight of the catalog.
effect(() => {
  const { cells, isRegional } = density.value.value ?? {};
  if (cells?.length && !target.peek()) lookAt(isRegional ? boxAround(cells) : sideWith(cells));
});
