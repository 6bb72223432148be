// What is on the map, from the bottom up. Every kind of view draws this one table.
import { computed, type ReadonlySignal } from "@preact/signals";
import type { Position } from "geojson";
import { cosDegrees } from "../../src/geo/angle.ts";
import { readShape } from "../../src/geo/read-shape.ts";
import { type Area, area } from "../search/area.ts";
import { type Cell, density } from "../search/counts.ts";
import { images, results } from "../search/results.ts";
import { pointedAt, selected } from "../search/selection.ts";
import { type Drawing, inSteps, toDrawing } from "./drawing.ts";
import type { Palette } from "./palette.ts";
import { sketch, sketchedArea } from "./sketch.ts";
import { world } from "./world.ts";

export interface Layer {
  id: string;
  drawings: ReadonlySignal<Drawing[]>;
  fill?: { color: keyof Palette; opacity: number };
  /** Points take the line's colour. */
  line?: { color: keyof Palette; width: number; opacity?: number };
  /** Part of the map itself, which an operator's basemap covers. */
  isBase?: true;
}

const range = (from: number, to: number, step: number): number[] =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

function graticule(): Drawing[] {
  const meridians = range(-180, 150, 30).map((lon) => [-90, 90].map((lat) => [lon, lat]));
  const parallels = range(-80, 80, 10).map((lat) => [-180, 180].map((lon) => [lon, lat]));
  return [{ polygons: [], lines: [...meridians, ...parallels].map(inSteps), points: [] }];
}

const SHADES = 7;

function ringOf({ bbox: [west, south, east, north] }: Cell): Position[] {
  const middle = (west + east) / 2;
  return [west, middle, east, east, middle, west, west].map((lon, i) => [lon, i % 6 < 3 ? south : north]);
}

/** Shaded by images to the square kilometre, on a logarithmic scale that spans at least a factor of 30. */
function shadedCells(cells: Cell[]): Drawing[] {
  const values = cells.map(({ frequency, bbox }) =>
    Math.log(frequency / cosDegrees((bbox[1] + bbox[3]) / 2)),
  );
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const span = values.reduce((a, b) => Math.max(a, b - least), Math.log(30));
  // Where cells are few, each must catch the eye; where they are everywhere, the land must show through.
  const [faintest, strongest] = cells.length < 1500 ? [0.4, 0.95] : [0.03, 0.55];
  return range(0, SHADES - 1, 1).map((shade) => ({
    polygons: cells
      .filter((_, i) => Math.round(((SHADES - 1) * (values[i] - least)) / span) === shade)
      .map((cell) => [ringOf(cell)]),
    lines: [],
    points: [],
    opacity: faintest + (strongest - faintest) * (shade / (SHADES - 1)) ** 1.5,
  }));
}

/** Fainter as they pile up, so that the map below stays legible. */
function footprints(): Drawing[] {
  const opacity = Math.min(0.22, (isCover.value ? 4 : 0.7) / images.value.length);
  return images.value.map(({ drawing }) => ({
    ...drawing,
    opacity,
    // Below one step of eight bits a fill cannot be seen, and would still be paid for.
    polygons: opacity < 1 / 255 ? [] : drawing.polygons,
  }));
}

const outlined = (drawing: Drawing | undefined): Drawing[] =>
  drawing ? [{ ...drawing, color: undefined }] : [];

function areaDrawings(shown: Area | undefined): Drawing[] {
  if (!shown) return [];
  const { core, ground } = shown;
  return [toDrawing(ground), ...(core === ground ? [] : [{ ...toDrawing(core), polygons: [] }])];
}

const answer = computed(() => results.value.value?.answer);
const isCover = computed(() => answer.value?.["swath:covered_fraction"] !== undefined);
const cells = computed(() => density.value.value?.cells);
const selectedImage = computed(() => selected.value.value);

export const areaDrawing = computed(() => areaDrawings(area.value));

export const LAYERS: Layer[] = [
  { id: "graticule", drawings: computed(graticule), line: { color: "grid", width: 0.6 }, isBase: true },
  {
    id: "land",
    drawings: computed(() => world.value?.land ?? []),
    fill: { color: "land", opacity: 1 },
    line: { color: "coast", width: 0.8 },
    isBase: true,
  },
  {
    id: "borders",
    drawings: computed(() => world.value?.borders ?? []),
    line: { color: "border", width: 0.7 },
    isBase: true,
  },
  {
    id: "density",
    drawings: computed(() => shadedCells(cells.value ?? [])),
    fill: { color: "density", opacity: 1 },
  },
  {
    id: "footprints",
    drawings: computed(footprints),
    fill: { color: "density", opacity: 1 },
    line: { color: "density", width: 1.1, opacity: 0.8 },
  },
  {
    id: "gaps",
    drawings: computed(() => {
      const gaps = answer.value?.["swath:gaps"];
      return gaps ? [toDrawing(readShape(gaps, { antimeridian: "literal" }))] : [];
    }),
    fill: { color: "gap", opacity: 0.5 },
    line: { color: "gap", width: 1.2 },
  },
  {
    id: "area",
    drawings: areaDrawing,
    fill: { color: "area", opacity: 0.04 },
    line: { color: "area", width: 2 },
  },
  {
    id: "selected",
    drawings: computed(() => outlined(selectedImage.value?.drawing)),
    fill: { color: "highlight", opacity: 0.2 },
    line: { color: "highlight", width: 3 },
  },
  {
    id: "pointed-at",
    drawings: computed(() => outlined(images.value.find((image) => image === pointedAt.value)?.drawing)),
    fill: { color: "highlight", opacity: 0.12 },
    line: { color: "highlight", width: 2 },
  },
  {
    id: "sketch",
    drawings: computed(() => [
      ...areaDrawings(sketchedArea.value),
      { polygons: [], lines: [], points: sketch.value?.corners ?? [] },
    ]),
    fill: { color: "highlight", opacity: 0.15 },
    line: { color: "highlight", width: 2 },
  },
];
