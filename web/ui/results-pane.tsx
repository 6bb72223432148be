import { useSignal } from "@preact/signals";
import { formatCount } from "../format.ts";
import { collections } from "../search/collections.ts";
import { total } from "../search/counts.ts";
import { go, NO_ITEM, query } from "../search/navigation.ts";
import { hasArea, hasFilters } from "../search/query.ts";
import { type Results, results } from "../search/results.ts";
import { CoverSummary } from "./cover-summary.tsx";
import { ExportDialog } from "./export-dialog.tsx";
import { clearFilters } from "./filters.tsx";
import { Icon } from "./icon.tsx";
import { ImageList } from "./image-list.tsx";
import { Failure, Loading, Notice } from "./notice.tsx";

const SORTS = { "-datetime": "Newest first", datetime: "Oldest first", "eo:cloud_cover": "Least cloud" };
const SORTS_IN_AREA = { ...SORTS, "-swath:aoi_fraction": "Most coverage" };
const PREFERENCES = { fewest: "Fewest images", newest: "Newest", clearest: "Least cloud" };

function Order() {
  const { prefer, sortby = "-datetime" } = query.value;
  const [name, label, value, choices] = prefer
    ? ["prefer", "Prefer", prefer, PREFERENCES]
    : ["sortby", "Sort by", sortby, hasArea(query.value) ? SORTS_IN_AREA : SORTS];
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => go({ [name]: currentTarget.value })}
    >
      {Object.entries({ ...choices, ...(!(value in choices) && { [value]: value }) }).map(
        ([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ),
      )}
    </select>
  );
}

function countOf({ images, next }: Results): string {
  if (!next) return formatCount(images.length, "image");
  const { value, isLoading } = total.value;
  if (value && !isLoading) return formatCount(value.count, "image", value.isEstimate);
  return `Over ${formatCount(images.length, "image")}`;
}

function NothingFound() {
  const isFiltered = hasFilters(query.value);
  return (
    <Notice title={isFiltered ? "No image matches" : "The catalog has no image here"}>
      <p>
        {isFiltered
          ? "Try other dates or fewer filters."
          : "Try a larger area, or remove it to see where the images are."}
      </p>
      {isFiltered && (
        <button type="button" onClick={clearFilters}>
          Clear the filters
        </button>
      )}
    </Notice>
  );
}

export function ResultsPane() {
  const isExporting = useSignal(false);
  const { value, isLoading, error = collections.value.error } = results.value;
  const { prefer } = query.value;
  const isSettled = value !== undefined && !isLoading;
  const showExport = (isShown: boolean) => (): void => {
    isExporting.value = isShown;
  };
  return (
    <section class="results" aria-label="Results" aria-busy={!isSettled && !error}>
      <div class="results-head">
        {hasArea(query.value) && (
          <div class="segments">
            <button type="button" aria-pressed={!prefer} onClick={() => go({ prefer: "", ...NO_ITEM })}>
              All images
            </button>
            <button
              type="button"
              aria-pressed={Boolean(prefer)}
              onClick={() => go({ prefer: prefer ?? "fewest", ...NO_ITEM })}
            >
              Cover my area
            </button>
          </div>
        )}
        <div class="row">
          <h2 class="grow" aria-live="polite">
            {isSettled ? countOf(value) : error ? "No results" : "Searching…"}
          </h2>
          <Order />
          <button type="button" disabled={!isSettled} onClick={showExport(true)}>
            <Icon name="download" /> Export
          </button>
        </div>
      </div>
      {error && <Failure error={error} />}
      {!error && !value && <Loading>{prefer ? "Choosing images…" : "Looking for images…"}</Loading>}
      {value && (
        <div class="found">
          {value.answer["swath:warnings"]?.map((warning) => (
            <Notice key={warning} kind="warning">
              {warning}
            </Notice>
          ))}
          {value.images.length === 0 ? <NothingFound /> : <CoverSummary answer={value.answer} />}
          <ImageList results={value} />
        </div>
      )}
      {isExporting.value && isSettled && (
        <ExportDialog results={value} count={countOf(value)} onClose={showExport(false)} />
      )}
    </section>
  );
}
