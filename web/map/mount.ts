import { computed, effect, signal, untracked } from "@preact/signals";
import { length } from "../../src/geo/public/measures.ts";
import { hasWebGl, subject, target, viewName, WORLD } from "./camera.ts";
import { canvasView } from "./canvas-view.ts";
import { glView } from "./gl-view.ts";
import { addPointer, drawsByDragging, followCross, middleOf } from "./pointer.ts";
import type { Pixel, View, ViewEvents } from "./view.ts";

export const view = signal<View | undefined>();
export const isDrawing = signal(true);
export const middle = signal({ latitude: 0, metresPerPixel: 0 });

function measure(shown: View, [x, y]: Pixel): typeof middle.value {
  const [here, beside] = [shown.placeAt([x, y]), shown.placeAt([x, y + 1])];
  if (!here || !beside) return { latitude: 0, metresPerPixel: 0 };
  return {
    latitude: here[1],
    metresPerPixel: length({ type: "LineString", coordinates: [here, beside] }, { edges: "great-circle" }),
  };
}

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
      middle.value = measure(shown, middleOf(surface));
      followCross(surface, shown);
    },
  };
  const shown = name === "gl" ? glView(container, events) : canvasView(container, name, events);
  const removal = new AbortController();
  addPointer(surface, shown, removal.signal);
  view.value = shown;

  let isPlaced = false;
  const stops = [
    effect(() => {
      void target.value;
      untracked(() => shown.frame(subject.value ?? WORLD, !isPlaced));
      isPlaced = subject.peek() !== undefined;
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
