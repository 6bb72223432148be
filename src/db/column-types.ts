import pg from "pg";
import type { Instant } from "../time/instant.ts";

const { JSON: JSON_TYPE, JSONB, TIMESTAMPTZ, INT8 } = pg.types.builtins;

/** Sessions run in UTC, so a time arrives as `2024-06-01 12:00:00.5+00`. */
function readInstant(text: string): Instant {
  return `${text.slice(0, 10)}T${text.slice(11, 19)}.${text.slice(20, -3).padEnd(6, "0")}Z`;
}

const asText = (text: string): string => text;

const READERS = new Map<number, (text: string) => unknown>([
  [JSON_TYPE, asText],
  [JSONB, asText],
  [TIMESTAMPTZ, readInstant],
  [INT8, Number],
]);

/** How columns are read: JSON stays text, times keep their microseconds, counts are numbers. */
export const COLUMN_TYPES: pg.CustomTypesConfig = {
  getTypeParser: (oid: number) => READERS.get(oid) ?? pg.types.getTypeParser(oid),
};
