import type { Found } from "../api/types.ts";
import { formatArea, formatCount, formatNumber, formatShare } from "../format.ts";
import { area } from "../search/area.ts";

export function CoverSummary({ answer }: { answer: Found }) {
  const share = answer["swath:covered_fraction"];
  if (share === undefined) return null;
  const hasGaps = Boolean(answer["swath:gaps"]);
  const gapM2 = (1 - share) * (area.value?.m2 ?? 0);
  const isFewest = answer["swath:proven_fewest"];
  return (
    <div class="section stack cover-summary">
      <p>
        <strong>{formatShare(hasGaps ? Math.min(share, 0.9999) : 1)} covered</strong> by{" "}
        {formatNumber(answer.features.length)} of {formatCount(answer["swath:candidates"] ?? 0, "image")}.
        {isFewest !== undefined && (isFewest ? " No fewer can." : " Fewer may be enough.")}
      </p>
      <div class={hasGaps ? "meter with-gaps" : "meter"}>
        <i style={{ width: `${100 * share}%` }} />
      </div>
      <p class="quiet">
        {hasGaps
          ? `The gaps${gapM2 > 0 ? `, ${formatArea(gapM2)} in all,` : ""} are red on the map. No matching image reaches them.`
          : "There are no gaps."}
      </p>
    </div>
  );
}
