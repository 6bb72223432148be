import { effect } from "@preact/signals";
import { type GeoJSONSource, Map as MapLibre, setWorkerUrl } from "maplibre-gl";
import { clamp, cosDegrees } from "../../src/geo/angle.ts";
import type { Box } from "../../src/geo/box.ts";
import { BASE } from "../settings.ts";
import { viewName } from "./camera.ts";
import { centreOf, widthOf } from "./drawing.ts";
import { dataOf, emptyStyle, labelsOf, SOURCES, styleLayers, zoomFor } from "./gl-style.ts";
import { palette } from "./palette.ts";
import { FRAMED_SHARE, type View, type ViewEvents } from "./view.ts";
import { world } from "./world.ts";

const CLOSEST_FRAMING = 14;

/** Keeps the map in step with the page's signals, until the functions that it gives are called. */
function follow(map: MapLibre, { onBusy }: ViewEvents): (() => void)[] {
  const show = (id: string, data: GeoJSON.FeatureCollection): void => {
    onBusy(true);
    map.getSource<GeoJSONSource>(id)?.setData(data);
    // MapLibre would mask out the tiles of an empty source all the same, in every frame.
    for (const layer of map.getLayersOrder()) {
      if (map.getLayer(layer)?.source === id)
        map.setLayoutProperty(layer, "visibility", data.features.length > 0 ? "visible" : "none");
    }
  };
  return [
    ...SOURCES.map((source) => effect(() => show(source, dataOf(source)))),
    effect(() => show("labels", labelsOf(world.value?.countries ?? []))),
    effect(() => void map.setProjection({ type: viewName.value === "flat" ? "mercator" : "globe" })),
    effect(() => {
      for (const { id, paint = {} } of styleLayers(palette.value))
        for (const [name, value] of Object.entries(paint))
          map.setPaintProperty(id, name as never, value as never);
    }),
  ];
}

function cameraFor(box: Box, { clientWidth, clientHeight }: HTMLElement) {
  const [lon, middle] = centreOf(box);
  const center: [number, number] = [lon, clamp(middle, -80, 80)];
  const closest = Math.min(
    zoomFor(widthOf(box) * cosDegrees(middle), center, FRAMED_SHARE * clientWidth),
    zoomFor(box.north - box.south, center, FRAMED_SHARE * clientHeight),
    CLOSEST_FRAMING,
  );
  // No further out than shows the whole Earth. Perspective makes the globe look about 100° across.
  const widest =
    viewName.peek() === "flat"
      ? Math.log2(clientWidth / 512)
      : zoomFor(100, center, 0.92 * Math.min(clientWidth, clientHeight));
  return { center, zoom: Math.max(closest, widest) };
}

/** The globe and the flat map. */
export function glView(container: HTMLElement, events: ViewEvents): View {
  setWorkerUrl(`${BASE}/map/worker.js`);
  const map = new MapLibre({
    container,
    style: {
      ...emptyStyle(palette.peek()),
      projection: { type: viewName.peek() === "flat" ? "mercator" : "globe" },
    },
    attributionControl: false,
    dragRotate: false,
    touchPitch: false,
    boxZoom: false,
    fadeDuration: 0,
    maxZoom: 18,
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  let stops: (() => void)[] = [];
  map.once("style.load", () => {
    stops = follow(map, events);
  });
  map.on("move", events.onMove);
  map.on("movestart", () => events.onBusy(true));
  map.on("idle", () => events.onBusy(false));

  const pixelOf: View["pixelOf"] = ([lon, lat]) => {
    const { x, y } = map.project([lon, lat]);
    return [x, y];
  };
  return {
    pixelOf,
    placeAt(pixel) {
      // Off the globe, MapLibre gives the nearest place on its rim.
      const place = map.unproject(pixel).toArray();
      const [x, y] = pixelOf(place);
      return Math.hypot(x - pixel[0], y - pixel[1]) < 2 ? place : undefined;
    },
    frame: (box, isInstant) =>
      void map.flyTo({ ...cameraFor(box, container), duration: 900, animate: !isInstant }),
    zoomBy: (steps) => void map.zoomTo(map.getZoom() + steps, { duration: 200 }),
    setPanning: (isOn) => map.dragPan[isOn ? "enable" : "disable"](),
    remove() {
      for (const stop of stops) stop();
      map.remove();
    },
  };
}
