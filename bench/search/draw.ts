import type { SearchRequest } from "../../src/index.ts";
import { searches } from "../workload.ts";
import type { Search } from "./compare.ts";

export const KINDS = 8;

/** `each` searches of each of the workload's kinds, mixed. */
export function standardSearches(each: number, seed: number): Search[] {
  return [...searches(KINDS * each, seed)];
}

export function searchesOfKind(kind: string, count: number, seed: number): SearchRequest[] {
  return standardSearches(count, seed).flatMap((search) => (search.kind === kind ? [search.body] : []));
}
