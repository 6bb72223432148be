import { isDeepStrictEqual } from "node:util";
import type { Item } from "../../src/index.ts";

export const COLLECTION = "faults";
export const TILES = 36;

export function tileBox(tile: number): [number, number, number, number] {
  return [10 * tile - 180, -5, 10 * tile - 171, 5];
}

export const idOf = (key: number): string => `image-${key}`;
export const keyOf = (id: string): number => Number(id.slice("image-".length));

/** A synthetic image. Its version shows in every part, so that a mix of two writes cannot pass for either. */
export function imageOf(key: number, version: number) {
  const [west] = tileBox(key % TILES);
  return {
    type: "Feature",
    stac_version: "1.0.0",
    id: idOf(key),
    collection: COLLECTION,
    geometry: { type: "Point", coordinates: [west + 1 + (key % 7), version / 1e6] },
    properties: { datetime: new Date(1e12 + 1000 * Math.floor(key / 100)).toISOString(), version },
    assets: { data: { href: `https://example.org/${key}/${version}.tif` } },
    links: [],
  };
}

export function isWhole({ id, geometry, properties, assets }: Item): boolean {
  const expected = imageOf(keyOf(id), properties.version as number);
  return isDeepStrictEqual(
    [geometry, properties, assets],
    [expected.geometry, expected.properties, expected.assets],
  );
}

export interface Write {
  /** A load promises each row whole; the others promise all of their rows or none. */
  kind: "load" | "store" | "delete";
  version: number;
  keys: number[];
  sentAt: number;
  /** Infinity until it is acknowledged: a write whose answer was lost may take effect at any time. */
  acknowledgedAt: number;
}

/** Every write that was sent, against which the catalog is judged at the end. */
export class Ledger {
  readonly writes: Write[] = [];

  open(kind: Write["kind"], keys: number[]): Write {
    const write = {
      kind,
      keys,
      version: this.writes.length,
      sentAt: performance.now(),
      acknowledgedAt: Infinity,
    };
    this.writes.push(write);
    return write;
  }

  /** What no order of the writes can explain, given the version that is stored of each key. */
  judge(stored: Map<number, number>): string[] {
    const history = new Map<number, Write[]>([...stored.keys()].map((key) => [key, []]));
    const tookEffect = new Set<Write>();
    for (const write of this.writes) {
      for (const key of write.keys) history.set(key, [...(history.get(key) ?? []), write]);
      const showsInPart =
        write.kind === "store" && write.keys.some((key) => stored.get(key) === write.version);
      if (showsInPart || write.acknowledgedAt < Infinity) tookEffect.add(write);
    }
    return [...history].flatMap(([key, writes]) => {
      const found = stored.get(key);
      const causes = writes.filter(
        ({ kind, version }) => found === (kind === "delete" ? undefined : version),
      );
      if (found !== undefined && causes.length === 0) return `${idOf(key)} has a version that nobody wrote.`;
      const causedBy = Math.max(...causes.map(({ acknowledgedAt }) => acknowledgedAt));
      const later = writes.find((write) => tookEffect.has(write) && write.sentAt > causedBy);
      if (!later) return [];
      return `${idOf(key)} is ${found === undefined ? "missing" : `at version ${found}`} after ${later.kind} ${later.version}.`;
    });
  }
}
