import { computed } from "@preact/signals";
import { isDark } from "../media.ts";

const LIGHT = {
  sea: "#d5e3ee",
  land: "#f8f7f2",
  coast: "#a9bccb",
  border: "#c3c1b8",
  grid: "#b9cad9",
  label: "#6b7480",
  cap: "#c2ccd6",
  density: "#1d5fd1",
  area: "#101828",
  highlight: "#f08c00",
  gap: "#e5322d",
};

const DARK: typeof LIGHT = {
  sea: "#101b2b",
  land: "#283342",
  coast: "#44546a",
  border: "#4a586b",
  grid: "#22324a",
  label: "#97a4b6",
  cap: "#1d2634",
  density: "#4cb8ff",
  area: "#ffffff",
  highlight: "#ffc043",
  gap: "#ff5c57",
};

export type Palette = typeof LIGHT;

export const palette = computed(() => (isDark.value ? DARK : LIGHT));
