import type { Box } from "../box.ts";
import { BoxIndex } from "../box-index.ts";
import { LAT_LON } from "../edge/edge-model.ts";
import type { Region } from "./region.ts";
import { type Border, sweep } from "./sweep.ts";

/** The other region's weights are multiplied by this, so that one depth can tell of both regions. */
const OTHER = 2 ** 24;

/** A region that is cut against many small ones, each at a cost that follows its part of the boundary. */
export class IndexedRegion {
  readonly borders: Region;
  #index: BoxIndex<Border & Box> | undefined;

  constructor(borders: Region) {
    this.borders = borders;
  }

  /** The part of another region that is inside this one. `windows` hold it, and share no longitudes. */
  inside(other: Region, windows: readonly Box[]): Region {
    return sweep(this.#against(other, windows), (depth) => depth > OTHER);
  }

  /** The part of it that is outside this one. */
  outside(other: Region, windows: readonly Box[]): Region {
    return sweep(this.#against(other, windows), (depth) => depth === OTHER);
  }

  #against(other: Region, windows: readonly Box[]): Border[] {
    const scaled = other.map(({ edge, west, east, weight }) => ({
      edge,
      west,
      east,
      weight: OTHER * weight,
    }));
    return scaled.concat(windows.flatMap((window) => this.#bordersFor(window)));
  }

  /** Borders that give the right depth within a window, though not elsewhere. */
  #bordersFor(window: Box): Border[] {
    this.#index ??= new BoxIndex(this.borders.map(withBox));
    const near: Border[] = [];
    const steps = new Map<number, number>();
    const addStep = (lon: number, weight: number): void => {
      const sum = (steps.get(lon) ?? 0) + weight;
      if (sum === 0) steps.delete(lon);
      else steps.set(lon, sum);
    };
    for (const border of this.#index.search({ ...window, north: 90 })) {
      const west = Math.max(border.west, window.west);
      const east = Math.min(border.east, window.east);
      if (west === east) continue;
      if (border.south <= window.north) near.push({ edge: border.edge, west, east, weight: border.weight });
      else {
        addStep(west, border.weight);
        addStep(east, -border.weight);
      }
    }
    return near.concat(bordersAlongPole(steps));
  }
}

function withBox({ edge, west, east, weight }: Border): Border & Box {
  return { edge, west, east, weight, south: edge.south, north: edge.north };
}

const ALONG_POLE = LAT_LON.edge(-180, 90, 180, 90);

/** Of the borders north of a window only the sum of their weights matters, and it changes at few longitudes. */
function bordersAlongPole(steps: ReadonlyMap<number, number>): Border[] {
  const sorted = [...steps].sort(([a], [b]) => a - b);
  const borders: Border[] = [];
  let weight = 0;
  for (const [k, [west, step]] of sorted.entries()) {
    weight += step;
    if (weight !== 0) borders.push({ edge: ALONG_POLE, west, east: sorted[k + 1][0], weight });
  }
  return borders;
}
