// What is on the map, from the bottom up. Every kind of view draws this one table.
import { computed, type ReadonlySignal } from "@preact/signals";
import type { Position } from "geojson";
import { readShape } from "../../src/geo/read-shape.ts";
import { type Area, area } from "../search/area.ts";
import { density } from "../search/counts.ts";
import { images, results } from "../search/results.ts";
import { pointedAt, selected } from "../search/selection.ts";
import { densityDots } from "./density-dots.ts";
import { type Drawing, inSteps, toDrawing } from "./drawing.ts";
import { handles } from "./handles.ts";
import type { Palette } from "./palette.ts";
import { piledFootprints } from "./piled-footprints.ts";
import { sketch, sketchedArea } from "./sketch.ts";
import { world } from "./world.ts";

export interface Layer {
  id: string;
  drawings: ReadonlySignal<Drawing[]>;
  fill?: { color: keyof Palette; opacity: number };
  /** Points take the line's colour. */
  line?: { color: keyof Palette; width: number };
  /** Part of the map itself, which an operator's basemap covers. */
  isBase?: true;
  /** Its shapes are so small that simplifying would deform them. */
  isFine?: true;
}

const range = (from: number, to: number, step: number): number[] =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

function graticule(): Drawing[] {
  const meridians = range(-180, 150, 30).map((lon) => [-90, 90].map((lat) => [lon, lat]));
  const parallels = range(-80, 80, 10).map((lat) => [-180, 180].map((lon) => [lon, lat]));
  return [{ polygons: [], lines: [...meridians, ...parallels].map(inSteps), points: [] }];
}

const dots = (points: Position[]): Drawing => ({ polygons: [], lines: [], points });

const outlined = (drawing: Drawing | undefined): Drawing[] =>
  drawing ? [{ ...drawing, color: undefined }] : [];

function areaDrawings(shown: Area | undefined): Drawing[] {
  if (!shown) return [];
  const { core, ground } = shown;
  return [toDrawing(ground), ...(core === ground ? [] : [{ ...toDrawing(core), polygons: [] }])];
}

const answer = computed(() => results.value.value?.answer);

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
    drawings: computed(() => densityDots(cells.value ?? [])),
    isFine: true,
    fill: { color: "density", opacity: 1 },
  },
  {
    id: "footprints",
    drawings: computed(() => piledFootprints(images.value)),
    fill: { color: "density", opacity: 1 },
    line: { color: "density", width: 1.2 },
  },
  {
    id: "gaps",
    drawings: computed(() => {
      const gaps = answer.value?.["swath:gaps"];
      return gaps ? [toDrawing(readShape(gaps, { antimeridian: "literal" }))] : [];
    }),
    fill: { color: "gap", opacity: 0.33 },
    line: { color: "gap", width: 1.2 },
  },
  {
    id: "area",
    drawings: areaDrawing,
    fill: { color: "area", opacity: 0.04 },
    line: { color: "area", width: 2 },
  },
  {
    id: "handles",
    drawings: computed(() => [dots(handles.value.map(({ place }) => place))]),
    line: { color: "area", width: 1 },
  },
  {
    id: "selected",
    drawings: computed(() => outlined(selectedImage.value?.drawing)),
    fill: { color: "highlight", opacity: 0.1 },
    line: { color: "highlight", width: 3 },
  },
  {
    id: "pointed-at",
    drawings: computed(() =>
      outlined(
        images.value.find((image) => image === pointedAt.value && image !== selectedImage.value)?.drawing,
      ),
    ),
    fill: { color: "highlight", opacity: 0.1 },
    line: { color: "highlight", width: 2 },
  },
  {
    id: "sketch",
    drawings: computed(() => [...areaDrawings(sketchedArea.value), dots(sketch.value?.corners ?? [])]),
    fill: { color: "highlight", opacity: 0.15 },
    line: { color: "highlight", width: 2 },
  },
];
