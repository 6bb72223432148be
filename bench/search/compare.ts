import { collectGarbage, median, parse, percentile, printTable, timedPost } from "../support/timing.ts";

export interface Search {
  kind: string;
  /** The body. As objects, millions of vertices would keep the client's garbage collector on a core. */
  text: string;
}

export interface Timings {
  swath: number[];
  peer: number[];
}

/** The URLs of the two `/search` routes. */
export type Sides = Record<keyof Timings, string>;

export interface CompareOptions {
  /** Searches of each kind to run first, untimed. */
  warmUp: number;
  /** Off while the catalogs are being written to. */
  sameIds?: boolean;
  /** Ends the run early. */
  until?: () => boolean;
}

/**
 * Within a turn nothing else runs: neither the other side, nor the reading or freeing of answers. The number
 * is prime, so that each kind takes its share of coming first, to caches that the other side has filled.
 */
const SEARCHES_A_TURN = 41;

/** Sends each search once to each side, in turns, and checks that the answers agree. */
export async function compare(
  sides: Sides,
  searches: Search[],
  { warmUp, sameIds = true, until }: CompareOptions,
): Promise<Map<string, Timings>> {
  const kinds = new Map(searches.map(({ kind }): [string, Timings] => [kind, { swath: [], peer: [] }]));
  const order: (keyof Sides)[] = ["swath", "peer"];
  for (let first = 0; first < searches.length && !until?.(); first += SEARCHES_A_TURN) {
    const turn = searches.slice(first, first + SEARCHES_A_TURN);
    const found: string[][] = [];
    for (const side of order.reverse()) {
      collectGarbage();
      const answers = [];
      for (const { text } of turn) answers.push(await timedPost(sides[side], text));
      for (const [i, { ms }] of answers.entries()) kinds.get(turn[i].kind)?.[side].push(ms);
      if (sameIds) found.push(answers.map((answer) => String(parse(answer).features.map(({ id }) => id))));
    }
    const at = found[0]?.findIndex((ids, i) => ids !== found[1][i]) ?? -1;
    if (at >= 0)
      throw new Error(
        `The two sides disagree on ${turn[at].text.slice(0, 300)}:\n${found[0][at]}\n${found[1][at]}`,
      );
  }
  for (const { swath, peer } of kinds.values()) for (const times of [swath, peer]) times.splice(0, warmUp);
  return kinds;
}

export function speedUp({ swath, peer }: Timings): number {
  return median(peer) / median(swath);
}

export function printComparison(title: string, kinds: Map<string, Timings>): void {
  const rows = [...kinds].map(([kind, timings]) => {
    const [swath99, peer99] = [timings.swath, timings.peer].map((times) => percentile(times, 0.99));
    return [
      kind,
      median(timings.swath),
      median(timings.peer),
      speedUp(timings),
      swath99,
      peer99,
      peer99 / swath99,
    ];
  });
  printTable(
    title,
    [
      "Milliseconds",
      "Swath median",
      "PostGIS median",
      "Times as fast",
      "Swath p99",
      "PostGIS p99",
      "Times as fast",
    ],
    rows,
  );
}

/** Searches a second, with `clients` of them always under way. */
export async function throughput(url: string, searches: Search[], clients: number): Promise<number> {
  const bodies = searches.map(({ text }) => text);
  const started = performance.now();
  const client = async (): Promise<void> => {
    for (let body = bodies.pop(); body; body = bodies.pop()) await timedPost(url, body);
  };
  await Promise.all(Array.from({ length: clients }, client));
  return (1000 * searches.length) / (performance.now() - started);
}
