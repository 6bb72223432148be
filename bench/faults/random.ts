import { createHash } from "node:crypto";

/** From 0 up to 1. */
export type Random = () => number;

/** Each client has a stream of its own, so that its choices do not depend on the others' pace. */
export function randomStream(seed: number, stream: number): Random {
  let drawn = 0;
  return () => createHash("sha256").update(`${seed} ${stream} ${drawn++}`).digest().readUInt32BE() / 2 ** 32;
}

export const below = (random: Random, count: number): number => Math.floor(random() * count);

export function shuffledRange(random: Random, first: number, count: number): number[] {
  const ranks = Array.from({ length: count }, random);
  return [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]).map((i) => first + i);
}
