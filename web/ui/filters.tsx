import { useSignal } from "@preact/signals";
import { formatShare } from "../format.ts";
import { isCramped } from "../media.ts";
import { splitFilter } from "../search/cloud-filter.ts";
import { total } from "../search/counts.ts";
import { go, query } from "../search/navigation.ts";
import { FILTERS, hasFilters, type Query, splitList, without } from "../search/query.ts";
import { isSearching } from "../search/results.ts";
import { CollectionFilter } from "./collection-filter.tsx";
import { DateFilter } from "./date-filter.tsx";
import { Icon } from "./icon.tsx";
import { CloudFilter, CoverageFilter, Cql2Filter } from "./value-filters.tsx";

/** Each filter's control, and its setting in short if it has one. */
const CHIPS = {
  Dates: { Control: DateFilter, setting: ({ datetime }: Query) => datetime && "on" },
  Collections: {
    Control: CollectionFilter,
    setting: ({ collections }: Query) => collections && String(splitList(collections).length),
  },
  Cloud: {
    Control: CloudFilter,
    setting: ({ filter }: Query) => splitFilter(filter).mostCloud?.toString().replace(/.+/, "≤ $&%"),
  },
  Coverage: {
    Control: CoverageFilter,
    setting: ({ min_overlap }: Query) => min_overlap && `≥ ${formatShare(Number(min_overlap))}`,
  },
  CQL2: { Control: Cql2Filter, setting: ({ filter }: Query) => splitFilter(filter).rest && "on" },
};

/** These have no control, but an address may give them. */
const FROM_ADDRESS = ["ids", "relation", "query"] as const;

export const clearFilters = (): void => go(without(FILTERS));

export function Filters() {
  const opened = useSignal<keyof typeof CHIPS | "none">();
  if (!isSearching.value && !total.value.value?.count) return null;
  // Until a chip is used, the collections introduce the catalog, and then make way for the results.
  const open = opened.value ?? (isSearching.value ? "none" : "Collections");
  const names = (Object.keys(CHIPS) as (keyof typeof CHIPS)[]).filter(
    (name) => name !== "Dates" || isCramped.value,
  );
  const Control = open !== "none" && names.includes(open) && CHIPS[open].Control;
  return (
    <section class="section stack" aria-label="Filters">
      {!isCramped.value && <DateFilter />}
      <div class="chips">
        {names.map((name) => {
          const setting = CHIPS[name].setting(query.value);
          const toggle = (): void => {
            opened.value = open === name ? "none" : name;
          };
          return (
            <button
              key={name}
              type="button"
              class={setting ? "set" : ""}
              aria-expanded={open === name}
              onClick={toggle}
            >
              {name} {setting}
            </button>
          );
        })}
        {FROM_ADDRESS.filter((name) => query.value[name]).map((name) => (
          <button
            key={name}
            type="button"
            class="set"
            title={`Remove ${name}`}
            onClick={() => go({ [name]: "" })}
          >
            <span class="clipped">
              {name}: {query.value[name]}
            </span>
            <Icon name="close" />
          </button>
        ))}
        {hasFilters(query.value) && (
          <button type="button" class="link" onClick={clearFilters}>
            Clear
          </button>
        )}
      </div>
      {Control && (
        <div
          class="stack control"
          onFocusIn={() => {
            opened.value = open;
          }}
        >
          <Control />
        </div>
      )}
    </section>
  );
}
