/** A place in a `SweepLine`. Its neighbours are one step away; the rest is the tree's own. */
export class Slot<Item> {
  item: Item;
  north: Slot<Item> | undefined;
  south: Slot<Item> | undefined;
  parent: Slot<Item> | undefined;
  northward: Slot<Item> | undefined;
  southward: Slot<Item> | undefined;
  size = 1;
  readonly priority: number;

  constructor(item: Item, priority: number) {
    this.item = item;
    this.priority = priority;
  }
}

/**
 * What a meridian crosses, from north to south: a treap threaded with a linked list. It compares items only
 * to place a new one, so comparisons that rounding has made inconsistent cannot corrupt it.
 */
export class SweepLine<Item> {
  #root: Slot<Item> | undefined;
  /** Priorities are pseudo-random from a fixed seed, so that results are repeatable. */
  #seed = 1;

  insert(item: Item, liesNorthOf: (other: Item) => boolean): Slot<Item> {
    this.#seed = (this.#seed * 48271) % 1073741789;
    const slot = new Slot(item, this.#seed);
    for (let at = this.#root; at; at = at === slot.south ? at.northward : at.southward) {
      at.size++;
      slot.parent = at;
      if (liesNorthOf(at.item)) slot.south = at;
      else slot.north = at;
    }
    if (!slot.parent) this.#root = slot;
    else if (slot.parent === slot.south) slot.parent.northward = slot;
    else slot.parent.southward = slot;
    if (slot.north) slot.north.south = slot;
    if (slot.south) slot.south.north = slot;
    while (slot.parent && slot.parent.priority < slot.priority) this.#raise(slot, slot.parent);
    return slot;
  }

  remove(slot: Slot<Item>): void {
    while (slot.northward && slot.southward) {
      this.#raise(slot.northward.priority > slot.southward.priority ? slot.northward : slot.southward, slot);
    }
    this.#replace(slot, slot.northward ?? slot.southward);
    for (let at = slot.parent; at; at = at.parent) at.size--;
    if (slot.north) slot.north.south = slot.south;
    if (slot.south) slot.south.north = slot.north;
  }

  /** How many slots lie north of this one. */
  rank(slot: Slot<Item>): number {
    let rank = slot.northward?.size ?? 0;
    for (let at = slot; at.parent; at = at.parent) {
      if (at === at.parent.southward) rank += at.parent.size - at.size;
    }
    return rank;
  }

  /** Rotates a slot above its parent. */
  #raise(slot: Slot<Item>, parent: Slot<Item>): void {
    this.#replace(parent, slot);
    const isNorthward = parent.northward === slot;
    const handedOver = isNorthward ? slot.southward : slot.northward;
    if (isNorthward) {
      parent.northward = handedOver;
      slot.southward = parent;
    } else {
      parent.southward = handedOver;
      slot.northward = parent;
    }
    if (handedOver) handedOver.parent = parent;
    parent.parent = slot;
    slot.size = parent.size;
    parent.size = 1 + (parent.northward?.size ?? 0) + (parent.southward?.size ?? 0);
  }

  #replace(slot: Slot<Item>, heir: Slot<Item> | undefined): void {
    const { parent } = slot;
    if (!parent) this.#root = heir;
    else if (parent.northward === slot) parent.northward = heir;
    else parent.southward = heir;
    if (heir) heir.parent = parent;
  }
}
