import { computed, useSignal } from "@preact/signals";
import type { Position } from "geojson";
import { cosDegrees } from "../../src/geo/angle.ts";
import type { Box } from "../../src/geo/box.ts";
import { centreOf, type Drawing } from "../map/drawing.ts";
import { areaDrawing } from "../map/layers.ts";
import { boundsOn, PLANES, poleOf } from "../map/planes.ts";
import { area } from "../search/area.ts";
import type { Image } from "../search/image.ts";
import { thumbnailOf } from "../search/references.ts";

/** Four units to the pixel, so that whole numbers are fine enough. */
const SIDE = 224;

/** Writes SVG paths in whole units, for a square in which a box takes the middle. */
function tracerFor(box: Box): (lines: Position[][]) => string {
  const pole = poleOf(box);
  const plane = PLANES[pole ?? "flat"];
  const { centre, size } = boundsOn(plane, box);
  const squeeze = pole ? 1 : cosDegrees(centreOf(box)[1]);
  const scale = (0.68 * SIDE) / Math.max(size[0] * squeeze, size[1], 1e-6);
  const shifts = plane.copies.filter((shift) => Math.abs(shift - centre[0]) < 180 + size[0]);
  const trace = (line: Position[], shift: number): string => {
    const pixels = line.map((place) => {
      const [x, y] = plane.project(place);
      return [(x + shift - centre[0]) * squeeze, y - centre[1]]
        .map((at) => Math.round(SIDE / 2 + at * scale))
        .join();
    });
    // The last step, of no length, makes a dot of what is too small to have a shape.
    return `M${pixels.filter((pixel, i) => pixel !== pixels[i - 1]).join(" ")}h0`;
  };
  return (lines) => [...new Set(shifts.flatMap((shift) => lines.map((line) => trace(line, shift))))].join("");
}

const aroundArea = computed(() => {
  const { ground, m2 } = area.value ?? {};
  if (!ground?.box || !m2) return undefined;
  const trace = tracerFor(ground.box);
  return { trace, outline: trace(areaDrawing.value[0].lines) };
});

/** How a footprint lies on the area, or else its shape. */
function Diagram({ box, drawing }: { box: Box; drawing: Drawing }) {
  const { trace, outline } = aroundArea.value ?? { trace: tracerFor(box), outline: undefined };
  return (
    <svg class="thumbnail" viewBox={`0 0 ${SIDE} ${SIDE}`} aria-hidden="true">
      <path class="area" d={outline} />
      <path d={trace(drawing.polygons.flat())} fill={drawing.color} fill-opacity="0.3" />
      <path
        d={trace([...drawing.lines, ...drawing.points.map((point) => [point])])}
        fill="none"
        stroke={drawing.color}
      />
    </svg>
  );
}

/** The item's own picture; nothing, or the `otherwise`, if it has none that loads. */
export function Picture({
  image,
  kind,
  otherwise = null,
}: {
  image: Image;
  kind: string;
  otherwise?: preact.VNode | null;
}) {
  const failed = useSignal<string>();
  const href = thumbnailOf(image.item);
  if (!href || failed.value === href) return otherwise;
  const onError = (): void => {
    failed.value = href;
  };
  return (
    <img class={kind} loading="lazy" decoding="async" draggable={false} alt="" src={href} onError={onError} />
  );
}

export function Thumbnail({ image }: { image: Image }) {
  const box = image.shape?.box;
  const diagram = box ? <Diagram box={box} drawing={image.drawing} /> : <span class="thumbnail" />;
  return <Picture image={image} kind="thumbnail" otherwise={diagram} />;
}
