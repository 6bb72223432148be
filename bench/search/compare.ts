import { median, parse, percentile, printTable, timedPost } from "../support/timing.ts";

export interface Search {
  kind: string;
  body: object;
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

/** Sends each search once to each side, taking turns to go first, and checks that the answers agree. */
export async function compare(
  sides: Sides,
  searches: Search[],
  { warmUp, sameIds = true, until }: CompareOptions,
): Promise<Map<string, Timings>> {
  const kinds = new Map<string, Timings>();
  for (const { kind, body } of searches) {
    if (until?.()) break;
    const timings = kinds.get(kind) ?? { swath: [], peer: [] };
    kinds.set(kind, timings);
    const text = JSON.stringify(body);
    const answers = [];
    for (const side of timings.swath.length % 2 === 0
      ? (["swath", "peer"] as const)
      : (["peer", "swath"] as const)) {
      const answer = await timedPost(sides[side], text);
      timings[side].push(answer.ms);
      answers.push(answer);
    }
    const [first, second] = sameIds
      ? answers.map((answer) =>
          parse(answer)
            .features.map(({ id }) => id)
            .join(),
        )
      : [];
    if (first !== second)
      throw new Error(`The two sides disagree on ${text.slice(0, 300)}:\n${first}\n${second}`);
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
  const bodies = searches.map(({ body }) => JSON.stringify(body));
  const started = performance.now();
  const client = async (): Promise<void> => {
    for (let body = bodies.pop(); body; body = bodies.pop()) await timedPost(url, body);
  };
  await Promise.all(Array.from({ length: clients }, client));
  return (1000 * searches.length) / (performance.now() - started);
}
