/** Bounds a search by steps of work and not by the clock, so that the same input gives the same answer. */
export class Budget {
  #left: number;

  /** A step is about one visit to an entry of a list. */
  constructor(steps: number) {
    this.#left = steps;
  }

  spend(steps: number): void {
    this.#left -= steps;
  }

  get isSpent(): boolean {
    return this.#left <= 0;
  }
}
