import { FormatError } from "./format-error.ts";

const METRES: Record<string, number> = { m: 1, km: 1000, mi: 1609.344, nm: 1852, nmi: 1852 };

/** Reads `500m`, `10km`, `5mi` or `3nm` as metres. A bare number is metres, as in the API. */
export function parseDistance(text: string): number {
  const [, amount, unit = "m"] = /^(\d+\.?\d*|\.\d+) *(m|km|mi|nmi?)?$/.exec(text.trim().toLowerCase()) ?? [];
  if (amount) return Number(amount) * METRES[unit];
  throw new FormatError(`"${text}" is not a distance; write one of 0 or more, as in 500m, 10km, 5mi or 3nm`);
}
