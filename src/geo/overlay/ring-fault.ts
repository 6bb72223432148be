import type { Edge } from "../edge/edge.ts";
import type { EdgeModel } from "../edge/edge-model.ts";
import { signedRingArea } from "../measure/planimeter.ts";
import type { Rings } from "../shape.ts";
import { isOdd, ringBorders } from "./ring-borders.ts";
import { isSurelySimple } from "./simple-ring.ts";
import { type Border, sweep, TooManyCrossings } from "./sweep.ts";

/**
 * What, if anything, makes a polygon depend on the even-odd rule. A ring that nothing crosses has the
 * polygon's inside on the same hand all the way round; merely touching does not change that.
 */
export function ringFault(rings: Rings, model: EdgeModel): "crossing" | "stray-hole" | undefined {
  if (rings.length === 1 && isSurelySimple(rings[0], model)) return undefined;
  const drawn = rings.map((ring) => ringBorders(ring, model));
  const origins = new Map<Edge, { ring: number; weight: number }>();
  for (const [ring, borders] of drawn.entries()) {
    for (const { edge, weight } of borders) origins.set(edge, { ring, weight });
  }
  const boundary = boundaryUnlessTangled(drawn.flat());
  if (!boundary) return "crossing";

  const hands = rings.map(() => 0);
  for (const { edge, weight } of boundary) {
    const origin = origins.get(edge);
    if (!origin) continue;
    if (hands[origin.ring] === -weight * origin.weight) return "crossing";
    hands[origin.ring] = weight * origin.weight;
  }
  const isStray = rings.some((ring, index) => index > 0 && hands[index] * signedRingArea(ring, model) > 0);
  return isStray ? "stray-hole" : undefined;
}

/** Gives up early on a scribble, whose crossings can number the square of its edges. */
function boundaryUnlessTangled(borders: readonly Border[]): Border[] | undefined {
  try {
    return sweep(borders, isOdd, borders.length + 100);
  } catch (error) {
    if (error instanceof TooManyCrossings) return undefined;
    throw error;
  }
}
