// Section 5 of the paper. Whether segments that end on each other meet is not left to the rounding of
// x and y, which grows without bound as the angle closes: it is decided by the distance of the ends.
import {
  basicIntersection,
  type Crossing,
  type Intersection,
  type LinePair,
  separation,
} from "./basic-algorithm.ts";
import { closestIntersection } from "./closest.ts";
import { type Interception, interceptBetween, interceptNear } from "./interception.ts";
import type { SpacingBounds } from "./spacing-bounds.ts";
import { type Line, PLACE_AND_AZIMUTH } from "./surface.ts";

export interface SegmentIntersection extends Intersection {
  /** Whether the segments share a point, ends included. If so, x and y lie within their lengths. */
  crosses: boolean;
}

/** How many times `touching`, over the sine of the angle, a crossing must be from an end to be trusted. */
const DOUBT = 16;

/** The lines must have been made from their two ends. `basic` is b(S). */
export function segmentIntersection(
  pair: LinePair,
  bounds: SpacingBounds,
  basic = basicIntersection,
): SegmentIntersection {
  const [lengthX, lengthY] = [pair.lineX.s13, pair.lineY.s13];
  if (Math.min(lengthX, lengthY) <= pair.surface.touching) return nearestEnd(pair);

  const middle = { x: lengthX / 2, y: lengthY / 2 };
  const closest = closestIntersection(pair, bounds, middle, basic);
  const verdict = judge(pair, closest);
  if (verdict.crosses || separation(middle, closest) > middle.x + middle.y) return verdict; // (13)
  for (const x of [0, lengthX]) {
    for (const y of [0, lengthY]) {
      if (separation(closest, { x, y }) < 2 * bounds.t1) continue; // (14)
      const atCorner = judge(pair, basic(pair, { x, y }));
      if (atCorner.crosses) return atCorner;
    }
  }
  return verdict;
}

export function swapped({ x, y, coincidence, crosses }: SegmentIntersection): SegmentIntersection {
  return { x: y, y: x, coincidence, crosses };
}

function judge(pair: LinePair, { x, y, coincidence, sine }: Crossing): SegmentIntersection {
  if (coincidence !== 0) return middleOfOverlap(pair, x - coincidence * y, coincidence);
  const [lengthX, lengthY] = [pair.lineX.s13, pair.lineY.s13];
  const doubt = (DOUBT * pair.surface.touching) / sine;
  const overlap = doubt > Math.min(lengthX, lengthY, pair.surface.radius) && overlapWithinRounding(pair);
  if (overlap) return overlap;
  const depth = Math.min(x, lengthX - x, y, lengthY - y);
  const touch = Math.abs(depth) < doubt ? nearestEnd(pair) : null;
  return touch?.crosses ? touch : { x, y, coincidence, crosses: depth >= 0 };
}

/** Section 7: the middle of the overlap or of the gap, where Y starts at the displacement `startY` of X. */
function middleOfOverlap(
  { surface, lineX, lineY }: LinePair,
  startY: number,
  coincidence: -1 | 1,
): SegmentIntersection {
  const endY = startY + coincidence * lineY.s13;
  const from = Math.max(0, Math.min(startY, endY));
  const to = Math.min(lineX.s13, Math.max(startY, endY));
  const x = (from + to) / 2;
  const y = coincidence * (x - startY);
  if (from > to + surface.touching) return { x, y, coincidence, crosses: false };
  return { x: clampTo(lineX, x), y: clampTo(lineY, y), coincidence, crosses: true };
}

/** Rounding the ends of a short piece of a geodesic turns it, by more than b(S) can take for coincidence. */
function overlapWithinRounding(pair: LinePair): SegmentIntersection | null {
  const { surface, lineX, lineY } = pair;
  if (lineY.s13 > lineX.s13) {
    const overlap = overlapWithinRounding({ surface, lineX: lineY, lineY: lineX });
    return overlap && swapped(overlap);
  }
  const footOf = (y: number, near: number): Interception => {
    const { lat2, lon2 } = lineY.Position(y, PLACE_AND_AZIMUTH);
    return interceptNear(surface, lineX, lat2, lon2, near);
  };
  const middle = footOf(lineY.s13 / 2, lineX.s13 / 2);
  const [start, end] = [footOf(0, middle.x), footOf(lineY.s13, middle.x)];
  if (Math.max(start.distance, middle.distance, end.distance) > surface.touching) return null;
  return middleOfOverlap(pair, start.x, end.x > start.x ? 1 : -1);
}

/** Of the four ends, the one that is nearest the other segment, with the point that it is nearest to. */
function nearestEnd({ surface, lineX, lineY }: LinePair): SegmentIntersection {
  const footOn = (line: Line, other: Line, end: number): Interception => {
    const { lat2, lon2 } = other.Position(end, PLACE_AND_AZIMUTH);
    return interceptBetween(surface, line, lat2, lon2, 0, line.s13);
  };
  const endsOfX = [0, lineX.s13].map((x) => {
    const foot = footOn(lineY, lineX, x);
    return { x, y: foot.x, distance: foot.distance };
  });
  const endsOfY = [0, lineY.s13].map((y) => ({ ...footOn(lineX, lineY, y), y }));
  const { x, y, distance } = [...endsOfX, ...endsOfY].reduce((best, end) =>
    end.distance < best.distance ? end : best,
  );
  const snapTo = ({ s13 }: Line, along: number): number =>
    along <= surface.touching ? 0 : along >= s13 - surface.touching ? s13 : along;
  return { x: snapTo(lineX, x), y: snapTo(lineY, y), coincidence: 0, crosses: distance <= surface.touching };
}

function clampTo(line: Line, along: number): number {
  return Math.max(0, Math.min(line.s13, along));
}
