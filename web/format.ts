import type { Box } from "../src/geo/box.ts";

export const formatNumber = (value: number): string => value.toLocaleString("en");

const significant = (value: number, digits: number): string =>
  value.toLocaleString("en", { maximumSignificantDigits: digits });

export function formatCount(count: number, noun: string, isEstimate = false): string {
  return `${isEstimate ? `About ${significant(count, 2)}` : formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A share of less than all never reads as 100%, nor one of more than nothing as 0%. */
export function formatShare(share: number): string {
  if (share > 1 - 1e-9) return "100%";
  if (share > 0.99) return `${Math.floor(share * 1000) / 10}%`;
  if (share > 0 && share < 0.001) return "<0.1%";
  return `${significant(share * 100, share < 0.01 ? 1 : 2)}%`;
}

export function formatArea(m2: number): string {
  return m2 < 1e5 ? `${significant(m2, 3)} m²` : `${significant(m2 / 1e6, 4)} km²`;
}

export function formatDistance(metres: number): string {
  return metres < 1000 ? `${significant(metres, 3)} m` : `${significant(metres / 1000, 3)} km`;
}

const angle = (degrees: number, [positive, negative]: string, decimals = 4): string =>
  `${Number(Math.abs(degrees).toFixed(decimals))}°${degrees < 0 ? negative : positive}`;

export const formatPlace = ([lon, lat]: number[]): string => `${angle(lat, "NS")} ${angle(lon, "EW")}`;

export function formatBox({ west, south, east, north }: Box): string {
  const decimals = north - south > 2 ? 1 : north - south > 0.2 ? 2 : 4;
  const span = (from: number, to: number, signs: string): string =>
    `${angle(from, signs, decimals)} to ${angle(to, signs, decimals)}`;
  return `${span(west, east, "EW")}, ${span(south, north, "NS")}`;
}

export const isoDay = (ms: number): string => new Date(ms).toISOString().slice(0, 10);

/** In UTC, to the minute. */
export function formatTime(text: unknown): string {
  const ms = Date.parse(String(text));
  return Number.isNaN(ms) ? String(text) : new Date(ms).toISOString().slice(0, 16).replace("T", " ");
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
