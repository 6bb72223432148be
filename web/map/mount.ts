import { computed, effect, signal, untracked } from "@preact/signals";
import { hasWebGl, target, viewName, WORLD } from "./camera.ts";
import { canvasView } from "./canvas-view.ts";
import { glView } from "./gl-view.ts";
import { addPointer, drawsByDragging, followCross } from "./pointer.ts";
import type { View, ViewEvents } from "./view.ts";

export const view = signal<View | undefined>();
export const isDrawing = signal(true);
/** The latitude in the middle of the map, to the degree. */
export const middleLatitude = signal(0);

/** The globe and the flat map are one MapLibre map, which keeps its camera between them. */
const kind = computed(() => {
  const name = viewName.value;
  return name === "globe" || (name === "flat" && hasWebGl.value) ? "gl" : name;
});

function show(surface: HTMLElement, name: typeof kind.value): () => void {
  const container = surface.appendChild(document.createElement("div"));
  const events: ViewEvents = {
    onBusy(isBusy) {
      isDrawing.value = isBusy;
    },
    onMove() {
      const shown = view.peek();
      if (!shown) return;
      middleLatitude.value = Math.round(
        shown.placeAt([surface.clientWidth / 2, surface.clientHeight / 2])?.[1] ?? 0,
      );
      followCross(surface, shown);
    },
  };
  const shown = name === "gl" ? glView(container, events) : canvasView(container, name, events);
  const removal = new AbortController();
  addPointer(surface, shown, removal.signal);
  view.value = shown;

  let hasTarget = false;
  const stops = [
    effect(() => {
      const box = target.value?.box;
      untracked(() => shown.frame(box ?? WORLD, !hasTarget));
      hasTarget = box !== undefined;
    }),
    effect(() => shown.setPanning(!drawsByDragging())),
  ];
  return () => {
    for (const stop of stops) stop();
    removal.abort();
    shown.remove();
    container.remove();
  };
}

/** Shows the chosen view in an element, until the function that it gives is called. */
export function mountMap(surface: HTMLElement): () => void {
  const probe = document.createElement("canvas").getContext("webgl2");
  hasWebGl.value = probe !== null;
  probe?.getExtension("WEBGL_lose_context")?.loseContext();
  return effect(() => {
    const name = kind.value;
    return untracked(() => show(surface, name));
  });
}
