// Steps that shrink a set cover problem and keep the size of its least solution.
import type { Budget } from "./budget.ts";

/** One of `options` must be chosen. They ascend. `price` is the need's Lagrange multiplier, kept as a warm start. */
export interface Need {
  readonly options: readonly number[];
  price: number;
}

/**
 * Until nothing changes: takes an option that is a need's only one, drops a need that another implies,
 * and drops an option that meets no more than another does. Null if some need has no option.
 */
export function reduce(start: Need[], budget: Budget): { forced: number[]; needs: Need[] } | null {
  if (start.some(({ options }) => options.length === 0)) return null;
  const forced: number[] = [];
  let needs = start;
  for (let before = -1; before !== entriesOf(needs) && !budget.isSpent; ) {
    before = entriesOf(needs);
    budget.spend(20 * before);
    const only = new Set(needs.flatMap(({ options }) => (options.length === 1 ? options : [])));
    for (const option of only) forced.push(option);
    needs = needs.filter(({ options }) => !options.some((option) => only.has(option)));
    needs = withoutOutdoneOptions(withoutImpliedNeeds(needs, budget), budget);
  }
  return { forced, needs };
}

/** The groups of needs that share no option, which can be solved apart. */
export function independentGroups(needs: Need[]): Need[][] {
  const metBy = needsByOption(needs);
  const seen = new Uint8Array(needs.length);
  const groups: Need[][] = [];
  for (let first = 0; first < needs.length; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const group = [needs[first]];
    for (const { options } of group) {
      for (const option of options) {
        for (const other of metBy.get(option) ?? []) {
          if (!seen[other]) group.push(needs[other]);
          seen[other] = 1;
        }
        metBy.delete(option);
      }
    }
    groups.push(group);
  }
  return groups;
}

export function withoutOptions(needs: Need[], dropped: ReadonlySet<number>): Need[] {
  return needs.map(({ options, price }) => ({
    options: options.filter((option) => !dropped.has(option)),
    price,
  }));
}

export function entriesOf(needs: Need[]): number {
  return needs.reduce((sum, { options }) => sum + options.length, 0);
}

/** For each option, the ascending places in `needs` of those that it meets. */
export function needsByOption(needs: Need[]): Map<number, number[]> {
  const metBy = new Map<number, number[]>();
  needs.forEach(({ options }, place) => {
    for (const option of options) {
      const places = metBy.get(option);
      if (places) places.push(place);
      else metBy.set(option, [place]);
    }
  });
  return metBy;
}

function withoutImpliedNeeds(needs: Need[], budget: Budget): Need[] {
  const metBy = needsByOption(needs);
  const implied = new Uint8Array(needs.length);
  needs.forEach(({ options }, place) => {
    if (implied[place] || budget.isSpent) return;
    for (const other of shortest(options.map((option) => metBy.get(option) as number[]))) {
      if (other !== place && !implied[other] && isSubset(options, needs[other].options, budget))
        implied[other] = 1;
    }
  });
  return needs.filter((_, place) => !implied[place]);
}

function withoutOutdoneOptions(needs: Need[], budget: Budget): Need[] {
  const metBy = needsByOption(needs);
  const outdone = new Set<number>();
  for (const [option, places] of metBy) {
    if (budget.isSpent) break;
    const outdoes = (rival: number): boolean =>
      rival !== option && !outdone.has(rival) && isSubset(places, metBy.get(rival) as number[], budget);
    if (shortest(places.map((place) => needs[place].options)).some(outdoes)) outdone.add(option);
  }
  return withoutOptions(needs, outdone);
}

function shortest(lists: (readonly number[])[]): readonly number[] {
  return lists.reduce((best, list) => (list.length < best.length ? list : best));
}

/** Both must ascend. */
function isSubset(part: readonly number[], whole: readonly number[], budget: Budget): boolean {
  let [found, at] = [0, 0];
  while (found < part.length && part.length - found <= whole.length - at && whole[at] <= part[found]) {
    if (whole[at++] === part[found]) found++;
  }
  budget.spend(5 + at);
  return found === part.length;
}
