import { type ReadonlySignal, signal } from "@preact/signals";

function matching(media: string): ReadonlySignal<boolean> {
  const list = matchMedia(media);
  const matches = signal(list.matches);
  list.addEventListener("change", () => {
    matches.value = list.matches;
  });
  return matches;
}

export const isDark = matching("(prefers-color-scheme: dark)");

/** Too little height beside or below the map for both the dates and the results. */
export const isCramped = matching("(width < 720px) or (height < 560px)");
