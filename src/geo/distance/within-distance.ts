import { wrapLongitude } from "../angle.ts";
import type { Box } from "../box.ts";
import type { LonLat } from "../edge/edge.ts";
import { type PreparedArea, prepareArea } from "../prepared-area.ts";
import type { BoxClass } from "../relate/classify-box.ts";
import { IndexedShape } from "../relate/indexed-shape.ts";
import { shapesMeet } from "../relate/shapes-meet.ts";
import { snugBoxes } from "../relate/snug-boxes.ts";
import type { Shape } from "../shape.ts";
import { bufferShape } from "./buffer.ts";
import { comeWithin } from "./come-within.ts";
import { checkRadius, lengthBound } from "./earth.ts";
import { outlineOf, type Piece, pointPiece } from "./piece.ts";
import { widenBoxes } from "./widen-boxes.ts";

/** `classify` leaves this many metres more undecided, so that it never contradicts `intersects`. */
const CAUTION = 0.01;

/**
 * The ground within a distance of a shape, in metres on WGS84. `intersects` goes by true distance, to 1 mm.
 * The questions about surfaces go to `bufferShape`'s polygon, which is made when one is first asked.
 */
export function prepareWithinDistance(shape: Shape, radiusMetres: number): PreparedArea {
  checkRadius(radiusMetres);
  const core = new IndexedShape(shape);
  const outline = outlineOf(core);
  let buffer: PreparedArea | undefined;
  const polygon = (): PreparedArea => {
    buffer ??= prepareArea(bufferShape(shape, radiusMetres));
    return buffer;
  };

  function intersects(footprint: Shape): boolean {
    const other = new IndexedShape(footprint);
    const otherOutline = outlineOf(other);
    if (!outline || !otherOutline) return false;
    return shapesMeet(core, other) || comeWithin(outline, otherOutline, radiusMetres);
  }

  return {
    boxes: (most) => widenBoxes(snugBoxes(core, most), radiusMetres, most),
    classify: (box) => (outline ? classify(core, outline, radiusMetres, box) : "outside"),
    intersects,
    isWithin: (footprint) => polygon().isWithin(footprint),
    contains: (footprint) => polygon().contains(footprint),
    overlap: (footprint) => polygon().overlap(footprint),
    surface: () => polygon().surface(),
  };
}

/** Goes by the distance of the box's middle, which differs from that of any of its points by at most `reach`. */
function classify(core: IndexedShape, outline: Piece, radius: number, box: Box): BoxClass {
  const width = box.east - box.west + (box.west > box.east ? 360 : 0);
  const middle: LonLat = [wrapLongitude(box.west + width / 2), (box.south + box.north) / 2];
  const reach = lengthBound(box, width / 2, (box.north - box.south) / 2) + CAUTION;
  const point = pointPiece(middle);
  if (reach < radius && comeWithin(outline, point, radius - reach)) return "inside";
  if (core.shape.polygons.length > 0 && core.index.covers(...middle)) {
    return reach < radius || core.classify(box) === "inside" ? "inside" : "unsure";
  }
  return comeWithin(outline, point, radius + reach) ? "unsure" : "outside";
}
