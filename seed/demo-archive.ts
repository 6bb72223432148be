import type { Geometry, Position } from "geojson";
import { readShape } from "../src/geo/read-shape.ts";
import { toGeoJson } from "../src/geo/to-geojson.ts";
import { groundAt, periodSeconds } from "./orbit.ts";
import { SENSORS, type Sensor } from "./sensors.ts";

const START_MS = Date.UTC(2024, 5, 1);
const SECONDS = 16 * 86_400;
/** Neighbouring scenes share this much of their length. */
const OVERLAP = 0.05;

function outline({ orbit, swathKm: [left, right], steps }: Sensor, start: number, end: number): Position[] {
  const corners = [
    [start, right],
    [end, right],
    [end, left],
    [start, left],
  ];
  const ring = corners.flatMap(([time, aside], i) => {
    const [nextTime, nextAside] = corners[(i + 1) % 4];
    const at = (share: number): Position =>
      groundAt(orbit, time + share * (nextTime - time), aside + share * (nextAside - aside));
    return Array.from({ length: steps }, (_, step) => at(step / steps));
  });
  return [...ring, ring[0]];
}

/** Weather systems that drift east: smooth in space and time, and the same on every run. */
function cloudCover([lon, lat]: Position, seconds: number): number {
  const day = seconds / 86_400;
  const wave =
    Math.sin(lon / 9.549 - day) * Math.cos(lat / 7 + day / 3) +
    0.5 * Math.sin(lat / 2.3 + lon / 2.865 + 2 * day);
  return Math.round(Math.min(Math.max(40 + 45 * wave, 0), 100) * 10) / 10;
}

function scene(sensor: Sensor, turn: number, number: number, start: number, end: number): object {
  const { id, orbit, edges, gsd } = sensor;
  const drawn: Geometry = { type: "Polygon", coordinates: [outline(sensor, start, end)] };
  const shape = readShape(drawn, { edges, antimeridian: "shortest" });
  const middle = (start + end) / 2;
  const isAscending = groundAt(orbit, end, 0)[1] > groundAt(orbit, start, 0)[1];
  return {
    type: "Feature",
    stac_version: "1.0.0",
    id: `${id}-${String(turn + 1).padStart(3, "0")}-${String(number + 1).padStart(3, "0")}`,
    collection: id,
    bbox: shape.box && [shape.box.west, shape.box.south, shape.box.east, shape.box.north],
    geometry: shape.rewritten ? toGeoJson(shape) : drawn,
    properties: {
      datetime: new Date(START_MS + Math.round(middle) * 1000).toISOString().replace(".000", ""),
      platform: id,
      gsd,
      "eo:cloud_cover": sensor.seesClouds ? cloudCover(groundAt(orbit, middle, 0), middle) : undefined,
      "sat:orbit_state": isAscending ? "ascending" : "descending",
      "sat:relative_orbit": (turn % orbit.turns) + 1,
      "swath:synthetic": true,
    },
    assets: {},
    links: [],
  };
}

export function demoCollections(): object[] {
  return SENSORS.map(({ id, title, edges }) => ({
    type: "Collection",
    stac_version: "1.0.0",
    id,
    title: `${title} (synthetic)`,
    description: `${title}. Synthetic: footprints from a simulated sun-synchronous orbit, with no imagery behind them.`,
    keywords: ["synthetic", "demo"],
    license: "CC0-1.0",
    "swath:edges": edges,
  }));
}

/** About 50,000 synthetic STAC Items: sixteen days of three satellites. */
export function* demoItems(): Generator<object> {
  for (const sensor of SENSORS) {
    const period = periodSeconds(sensor.orbit);
    const length = period / sensor.scenesPerTurn;
    const [from, to] = sensor.duty;
    for (let turn = 0; turn < Math.round(SECONDS / period); turn++) {
      for (let number = 0; number < Math.round((to - from) * sensor.scenesPerTurn); number++) {
        const start = (turn + from + Math.ceil(-from)) * period + number * length;
        yield scene(sensor, turn, number, start, start + length * (1 + OVERLAP));
      }
    }
  }
}
