import { mistake } from "./filter-error.ts";

/** The default limit on nesting, and the highest: it leaves room on Node's stack and on PostgreSQL's. */
export const MAX_DEPTH = 256;

export function checkDepth(depth: number, maxDepth: number, place: string): void {
  if (depth <= maxDepth) return;
  throw mistake(
    place.length > 80 ? `${place.slice(0, 80)}…` : place,
    `The filter passes the nesting limit of ${maxDepth} levels`,
    "Flatten it: one AND, OR or IN takes any number of terms.",
  );
}
