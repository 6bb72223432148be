import Flatbush from "flatbush";
import type { Box } from "../../geo/box.ts";
import { LEVELS, levelOf } from "./grid.ts";

export interface SampledImage {
  collection: string;
  /** Milliseconds since 1970. */
  time: number;
  cell: number | null;
  box: Box | null;
}

/** How far a sampled image is smeared, so that a small area finds enough of the sample near it. */
function smear({ north, south }: Box): number {
  return Math.min(Math.max(1.5 * (north - south), 0.25), 3);
}

function widthOf({ west, east }: Box): number {
  return east - west + (west > east ? 360 : 0);
}

/**
 * What a random sample says about where and when the catalog's images are. It only ever chooses
 * between ways of reading the index: a stale or wrong census can slow a search, not change its answer.
 */
export class Census {
  /** The estimated number of images. */
  readonly total: number;
  /** How many images each sampled one stands for. */
  readonly weight: number;
  readonly totalByLevel: number[] = new Array(LEVELS).fill(0);
  /** The properties that an operator has indexed. */
  readonly indexedProperties: string[];
  readonly #totalByCollection = new Map<string, number>();
  readonly #times: Float64Array;
  readonly #placed: { collection: string; level: number; box: Box }[] = [];
  readonly #index: Flatbush | undefined;

  constructor(sample: SampledImage[], weight: number, indexedProperties: string[] = []) {
    this.total = sample.length * weight;
    this.weight = weight;
    this.indexedProperties = indexedProperties;
    this.#times = Float64Array.from(sample, ({ time }) => time).sort();
    for (const { collection, cell, box } of sample) {
      this.#totalByCollection.set(collection, this.totalIn([collection]) + weight);
      if (cell === null || box === null) continue;
      this.totalByLevel[levelOf(cell)] += weight;
      this.#placed.push({ collection, level: levelOf(cell), box });
    }
    if (this.#placed.length === 0) return;
    this.#index = new Flatbush(this.#placed.length);
    for (const { box } of this.#placed) {
      const margin = smear(box);
      this.#index.add(
        box.west - margin,
        box.south - margin,
        box.west + widthOf(box) + margin,
        box.north + margin,
      );
    }
    this.#index.finish();
  }

  totalIn(collections: string[] | undefined): number {
    return collections?.reduce((sum, id) => sum + (this.#totalByCollection.get(id) ?? 0), 0) ?? this.total;
  }

  /** How many images meet these boxes: of every collection on each level, and of `collections` in all. */
  meeting(boxes: Box[], collections: string[] | undefined): { byLevel: number[]; total: number } {
    const byLevel: number[] = new Array(LEVELS).fill(0);
    const wanted = collections && new Set(collections);
    const seen = new Set<number>();
    let total = 0;
    for (const { west, south, east, north } of boxes) {
      for (const hit of this.#index?.search(west, south, east, north) ?? []) {
        if (boxes.length > 1 && seen.size === seen.add(hit).size) continue;
        const { collection, level, box } = this.#placed[hit];
        // The chance that the image itself meets the box, given that its smear does.
        const [width, height] = [widthOf(box) + east - west, box.north - box.south + north - south];
        const margin = 2 * smear(box);
        const images = (this.weight * width * height) / ((width + margin) * (height + margin));
        byLevel[level] += images;
        if (!wanted || wanted.has(collection)) total += images;
      }
    }
    return { byLevel, total };
  }

  /** The share of the images that were taken before a time. */
  shareBefore(time: number): number {
    const times = this.#times;
    if (times.length < 2 || time <= times[0]) return time === Infinity ? 1 : 0;
    if (time > times[times.length - 1]) return 1;
    let [low, high] = [0, times.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] < time) low = middle;
      else high = middle;
    }
    return (low + (time - times[low]) / (times[high] - times[low])) / (times.length - 1);
  }

  /** The time before which this share of the images were taken; infinite off the ends of the sample. */
  timeAt(share: number): number {
    const times = this.#times;
    if (!(share > 0 && share < 1) || times.length < 2) return share < 0.5 ? -Infinity : Infinity;
    const rank = share * (times.length - 1);
    const low = Math.floor(rank);
    return times[low] + (rank - low) * (times[low + 1] - times[low]);
  }
}
