/** A binary heap of items, each due at a longitude; the westernmost comes first. */
export class EventQueue<Item> {
  readonly #lons: number[] = [];
  readonly #items: Item[] = [];

  get nextLon(): number {
    return this.#lons.length > 0 ? this.#lons[0] : Infinity;
  }

  push(lon: number, item: Item): void {
    let at = this.#lons.length;
    for (
      let parent = (at - 1) >> 1;
      at > 0 && this.#lons[parent] > lon;
      at = parent, parent = (at - 1) >> 1
    ) {
      this.#put(at, this.#lons[parent], this.#items[parent]);
    }
    this.#put(at, lon, item);
  }

  /** The queue must not be empty. */
  pop(): Item {
    const lons = this.#lons;
    const items = this.#items;
    const first = items[0];
    const last = lons.length - 1;
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && lons[child + 1] < lons[child]) child++;
      if (lons[child] >= lons[last]) break;
      this.#put(at, lons[child], items[child]);
    }
    this.#put(at, lons[last], items[last]);
    lons.pop();
    items.pop();
    return first;
  }

  #put(at: number, lon: number, item: Item): void {
    this.#lons[at] = lon;
    this.#items[at] = item;
  }
}
