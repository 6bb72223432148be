import { formatInstant } from "../../time/instant.ts";
import { FormatError } from "../format-error.ts";
import type { ClosedInterval } from "../read-options.ts";
import { type Moment, parseDate } from "./date.ts";

export interface TimeProperties {
  datetime: string | null;
  start_datetime?: string;
  end_datetime?: string;
}

/** STAC's time fields from whichever of a nominal time, a start and an end are known. A day is its midnight. */
export function timeProperties(nominal?: Moment, start?: Moment, end?: Moment): TimeProperties | undefined {
  const best = nominal?.unit === "instant" ? nominal : (start ?? nominal ?? end);
  if (!best) return undefined;
  const from = start ?? nominal;
  const to = end ?? (best.unit === "longer" ? best : undefined);
  const datetime = formatInstant(best.start);
  if (!from || !to) return { datetime };
  if (to.end < from.start) {
    throw new FormatError(
      `it ends (${formatInstant(to.start)}) before it starts (${formatInstant(from.start)})`,
    );
  }
  return { datetime, start_datetime: formatInstant(from.start), end_datetime: formatInstant(to.end) };
}

/** The time fields for what `--datetime` gave. */
export function givenTime({ start, end }: ClosedInterval): TimeProperties {
  const [first, last] = [formatInstant(start), formatInstant(end)];
  return first === last
    ? { datetime: first }
    : { datetime: first, start_datetime: first, end_datetime: last };
}

/** Reads `--datetime` for images that give no time: a time, a day, a month, a year, or `START/END`. */
export function parseGivenTime(text: string): ClosedInterval {
  const single = parseDate(text);
  if (single) return { start: single.start, end: single.unit === "longer" ? single.end : single.start };
  const [start, end, extra] = text.split("/").map((part) => parseDate(part));
  if (start && end && !extra && start.start <= end.end) return { start: start.start, end: end.end };
  throw new FormatError(
    `"${text}" is not a time or a closed range; write 2024-06-01 or 2024-06-01/2024-06-30`,
  );
}
