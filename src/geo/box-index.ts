import Flatbush from "flatbush";
import { type Box, boxesMeet } from "./box.ts";

/** Up to this many boxes, looking at each is quicker than a tree. */
const FEW = 24;

/** Finds items by their boxes, none of which crosses the antimeridian. */
export class BoxIndex<Item extends Readonly<Box>> {
  readonly items: readonly Item[];
  #tree: Flatbush | undefined;

  constructor(items: readonly Item[]) {
    this.items = items;
  }

  search(box: Readonly<Box>): Item[] {
    const { items } = this;
    if (items.length <= FEW) return items.filter((item) => boxesMeet(item, box));
    this.#tree ??= treeOf(items);
    return this.#tree.search(box.west, box.south, box.east, box.north).map((index) => items[index]);
  }
}

function treeOf(boxes: readonly Readonly<Box>[]): Flatbush {
  const tree = new Flatbush(boxes.length, 8);
  for (const { west, south, east, north } of boxes) tree.add(west, south, east, north);
  tree.finish();
  return tree;
}
