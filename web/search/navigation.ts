import { signal } from "@preact/signals";
import { fromAddress, toAddress } from "./address.ts";
import { AREA, hasArea, type Query, without } from "./query.ts";

// The history's state also holds an area that is too large for an address.
const current = (): Query => history.state ?? fromAddress(location);

/** The one source of what the page shows. Change it with `go`. */
export const query = signal<Query>(current());

addEventListener("popstate", () => {
  query.value = current();
});

/** Changes some parameters, as a step that Back undoes unless it `replace`s the last. */
export function go(change: Query, how: "push" | "replace" = "push"): void {
  const next: Query = Object.fromEntries(
    Object.entries({ ...query.peek(), ...change }).filter(([, text]) => text),
  );
  if (JSON.stringify(next) === JSON.stringify(query.peek())) return;
  history[`${how}State`](next, "", location.pathname + toAddress(next));
  query.value = next;
}

export const NO_ITEM = without(["item", "item_collection"]);

/** Replaces the area; with none, also drops what has no meaning without one. */
export function setArea(area: Query): void {
  const isByCoverage = query.peek().sortby?.includes("swath:");
  const orphans = hasArea(area)
    ? {}
    : { ...without(["relation", "min_overlap", "prefer"]), ...(isByCoverage && { sortby: undefined }) };
  go({ ...without([...AREA, "area_name"]), ...NO_ITEM, ...orphans, ...area });
}
