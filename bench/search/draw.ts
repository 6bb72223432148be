import type { SearchRequest } from "../../src/index.ts";
import { searches } from "../workload.ts";
import type { Search } from "./compare.ts";

export const KINDS = 8;

/** `each` searches of each of the workload's kinds, mixed. */
export function standardSearches(each: number, seed: number): Search[] {
  return Array.from(searches(KINDS * each, seed), ({ kind, body }) => ({ kind, text: JSON.stringify(body) }));
}

export function searchesOfKind(kind: string, count: number, seed: number): SearchRequest[] {
  return standardSearches(count, seed).flatMap((search) =>
    search.kind === kind ? [JSON.parse(search.text)] : [],
  );
}
