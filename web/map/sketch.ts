import { computed, signal } from "@preact/signals";
import type { Position } from "geojson";
import { GeometryError } from "../../src/geo/geometry-error.ts";
import { readArea } from "../search/area.ts";
import { setArea } from "../search/navigation.ts";
import { AREA, type Query, toBody } from "../search/query.ts";
import { keepingCamera } from "./camera.ts";
import { TOOLS, type ToolName } from "./tools.ts";

export interface Sketch {
  tool: ToolName;
  corners: Position[];
  /** Where the next corner would go. */
  pointer?: Position;
}

/** The area being drawn. */
export const sketch = signal<Sketch | undefined>();

/** Undefined where the corners make no shape, as two antipodes do not. */
function areaOf(tool: ToolName, corners: Position[]): Query | undefined {
  try {
    return TOOLS[tool].toArea(corners);
  } catch (error) {
    if (error instanceof GeometryError) return undefined;
    throw error;
  }
}

export const sketchedArea = computed(() => {
  if (!sketch.value) return undefined;
  const { tool, corners, pointer } = sketch.value;
  const all = pointer && pointer !== corners.at(-1) ? [...corners, pointer] : corners;
  return all.length < 2 ? undefined : readArea(toBody(areaOf(tool, all) ?? {}, AREA));
});

export function chooseTool(tool: ToolName | undefined): void {
  sketch.value = tool && { tool, corners: [] };
}

export function movePointer([lon, lat]: Position): void {
  if (!sketch.value) return;
  const [before] = sketch.value.pointer ?? [lon];
  sketch.value = { ...sketch.value, pointer: [lon - 360 * Math.round((lon - before) / 360), lat] };
}

export const canFinish = ({ tool, corners }: Sketch): boolean => corners.length >= TOOLS[tool].fewest;

export function finish(): void {
  const drawn = sketch.value && canFinish(sketch.value) && areaOf(sketch.value.tool, sketch.value.corners);
  if (!drawn) return;
  sketch.value = undefined;
  keepingCamera(() => setArea(drawn));
}

export function addCorner(): void {
  if (!sketch.value?.pointer) return;
  const { tool, corners, pointer } = sketch.value;
  sketch.value = { tool, pointer, corners: [...corners.slice(0, TOOLS[tool].most - 1), pointer] };
  if (sketch.value.corners.length === TOOLS[tool].most) finish();
}

export function removeCorner(): void {
  if (sketch.value) sketch.value = { ...sketch.value, corners: sketch.value.corners.slice(0, -1) };
}
