import type { ParquetParsers } from "hyparquet";
import { formatInstant, fromMilliseconds, type Instant, toMilliseconds } from "../../time/instant.ts";

/** Microseconds since 1970. */
export const toMicroseconds = (instant: Instant): bigint =>
  BigInt(toMilliseconds(`${instant.slice(0, 19)}Z`)) * 1000n + BigInt(instant.slice(20, 26));

function fromMicroseconds(micros: bigint): string {
  const fraction = ((micros % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const second = fromMilliseconds(Number((micros - fraction) / 1000n));
  return formatInstant(`${second.slice(0, 20)}${String(fraction).padStart(6, "0")}Z`);
}

/** A value of a JSON column, whose nulls are the document's own. */
class Verbatim {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

const decoder = new TextDecoder();

/** Times become RFC 3339 text, not `Date`s, which would lose their microseconds. Geometries stay bytes. */
export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (millis) => fromMicroseconds(BigInt(millis) * 1000n),
  timestampFromMicroseconds: (micros) => fromMicroseconds(BigInt(micros)),
  timestampFromNanoseconds: (nanos) => fromMicroseconds(BigInt(nanos) / 1000n),
  dateFromDays: (days) => fromMilliseconds(days * 86_400_000).slice(0, 10),
  jsonFromBytes: (bytes) => bytes && new Verbatim(JSON.parse(decoder.decode(bytes))),
  geometryFromBytes: (bytes) => bytes,
  geographyFromBytes: (bytes) => bytes,
};

/** A Parquet value as JSON. A null in a struct only means that another row has that field, so it is left out. */
export function toJsonValue(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (value === null || typeof value !== "object") return value ?? undefined;
  if (value instanceof Verbatim) return value.value;
  if (value instanceof Uint8Array) return decoder.decode(value);
  if (Array.isArray(value)) return value.map((member) => toJsonValue(member) ?? null);
  const entries: [string, unknown][] = [];
  for (const name of Object.keys(value)) {
    const converted = toJsonValue((value as Record<string, unknown>)[name]);
    if (converted !== undefined) entries.push([name, converted]);
  }
  return Object.fromEntries(entries);
}
