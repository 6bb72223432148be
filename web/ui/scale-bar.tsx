import { formatDistance } from "../format.ts";
import { middle } from "../map/mount.ts";

const LONGEST_PIXELS = 90;

/** True in the middle of the map. */
export function ScaleBar() {
  const { metresPerPixel } = middle.value;
  if (!metresPerPixel) return null;
  const longest = LONGEST_PIXELS * metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(longest));
  const metres = power * ([5, 2].find((times) => times * power <= longest) ?? 1);
  return (
    <span class="scale-bar" style={{ width: `${Math.round(metres / metresPerPixel)}px` }}>
      {formatDistance(metres)}
    </span>
  );
}
