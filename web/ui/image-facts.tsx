import type { Item } from "../api/types.ts";
import { formatShare, formatTime } from "../format.ts";
import { area } from "../search/area.ts";
import { numberIn } from "../search/image.ts";
import { Icon } from "./icon.tsx";

export function timeOf({ properties: { datetime, start_datetime, end_datetime } }: Item): string {
  if (datetime) return `${formatTime(datetime)} UTC`;
  return [start_datetime, end_datetime].map((time) => formatTime(time).slice(0, 10)).join(" to ");
}

/** The figures by which an image is chosen. */
export function ImageFacts({ item }: { item: Item }) {
  const [cloud, covered, added] = ["eo:cloud_cover", "swath:aoi_fraction", "swath:added_fraction"].map(
    (name) => numberIn(item, name),
  );
  const isPoint = area.value?.ground.vertexCount === 1;
  return (
    <span class="facts">
      {covered !== undefined && !isPoint && (
        <span>
          <Icon name="coverage" /> {formatShare(covered)} of area
        </span>
      )}
      {cloud !== undefined && (
        <span>
          <Icon name="cloud" /> {Math.round(cloud)}% cloud
        </span>
      )}
      {added !== undefined && <span>adds {formatShare(added)}</span>}
    </span>
  );
}
