import { type Crossing, type Displacements, separation } from "./basic-algorithm.ts";
import type { SpacingBounds } from "./spacing-bounds.ts";

/** The paper's δ, as a share of t1: it keeps an intersection on the border of two searches from being missed. */
export const SAFETY_MARGIN = Number.EPSILON ** 0.2;

/** The distinct intersections found so far. Each shows that there is no other within 2·t1 of it. */
export class KnownIntersections {
  readonly list: Crossing[] = [];
  /** By squares of side 2·t1. */
  readonly #squares = new Map<string, Crossing[]>();
  readonly #t1: number;

  constructor({ t1 }: SpacingBounds) {
    this.#t1 = t1;
  }

  /** False if it was known already. */
  add(crossing: Crossing): boolean {
    if (this.#hasWithin(crossing, this.#t1)) return false;
    const key = this.#key(crossing, 0, 0);
    this.#squares.set(key, [...(this.#squares.get(key) ?? []), crossing]);
    this.list.push(crossing);
    return true;
  }

  /** Step 2(d): whether nothing new can lie within `radius` of `start`. */
  excludes(start: Displacements, radius: number): boolean {
    return this.#hasWithin(start, (2 - SAFETY_MARGIN) * this.#t1 - radius);
  }

  #hasWithin(centre: Displacements, radius: number): boolean {
    const isNear = (known: Crossing): boolean => separation(centre, known) < radius;
    const steps = [0, -1, 1];
    return steps.some((dx) => steps.some((dy) => this.#squares.get(this.#key(centre, dx, dy))?.some(isNear)));
  }

  #key({ x, y }: Displacements, dx: number, dy: number): string {
    const side = 2 * this.#t1;
    return `${Math.floor(x / side) + dx} ${Math.floor(y / side) + dy}`;
  }
}
