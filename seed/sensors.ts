import type { EdgeKind } from "../src/geo/shape.ts";
import type { Orbit } from "./orbit.ts";

/** An imaginary instrument, with figures like those of real ones of its kind. */
export interface Sensor {
  id: string;
  title: string;
  orbit: Orbit;
  /** The swath's sides, in kilometres to the right of the track. */
  swathKm: [left: number, right: number];
  scenesPerTurn: number;
  /** The part of each turn in which it is on, from the northward crossing of the equator. */
  duty: [from: number, to: number];
  /** Stretches that each side of a scene is drawn in. */
  steps: number;
  edges: EdgeKind;
  gsd: number;
  seesClouds: boolean;
}

export const SENSORS: Sensor[] = [
  {
    id: "demo-optical",
    title: "Optical scenes, 185 km wide",
    orbit: { inclination: 98.2, turns: 233, days: 16, nodeHour: 22 },
    swathKm: [-92.5, 92.5],
    scenesPerTurn: 248,
    duty: [0.25, 0.75],
    steps: 1,
    edges: "lat-lon",
    gsd: 30,
    seesClouds: true,
  },
  {
    id: "demo-radar",
    title: "Radar slices, 250 km wide",
    orbit: { inclination: 98.18, turns: 175, days: 12, nodeHour: 18 },
    swathKm: [345, 595],
    scenesPerTurn: 140,
    duty: [-0.25, 0.25],
    steps: 1,
    edges: "geodesic",
    gsd: 10,
    seesClouds: false,
  },
  {
    id: "demo-wide",
    title: "Wide granules, 3,000 km wide",
    orbit: { inclination: 98.7, turns: 227, days: 16, nodeHour: 13.5 },
    swathKm: [-1500, 1500],
    scenesPerTurn: 21,
    duty: [0, 1],
    steps: 3,
    edges: "great-circle",
    gsd: 750,
    seesClouds: true,
  },
];
