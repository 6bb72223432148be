import { formatInstant, type Instant, parseInstant } from "../time/instant.ts";
import { FormatError } from "./format-error.ts";

const PARTIAL = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/i;

/** The first or the last instant of a year, month or day; or a time, in UTC unless it has a zone. */
function edgeOf(text: string, edge: "first" | "last"): Instant | undefined {
  const [, year, month, day, minute, second = ":00", zone = "Z"] = PARTIAL.exec(text) ?? [];
  if (minute) return parseInstant(`${year}-${month}-${day}T${minute}${second}${zone}`);
  if (edge === "first") return parseInstant(`${year}-${month ?? "01"}-${day ?? "01"}T00:00:00Z`);
  const lastDays = day ? [day] : [31, 30, 29, 28];
  return lastDays
    .map((last) => parseInstant(`${year}-${month ?? "12"}-${last}T23:59:59.999999Z`))
    .find(Boolean);
}

/** Reads `2024`, `2024-06`, `2024-06-01` or a time, or two of them around a slash, as the API's `datetime`. */
export function parsePeriod(text: string): string {
  const ends = text.split("/").map((end) => end.trim());
  const [start, end] = [ends[0], ends.at(-1) as string].map((part, i) =>
    part === "" || part === ".." ? ".." : edgeOf(part, i === 0 ? "first" : "last"),
  );
  if (!start || !end || ends.length > 2 || (start === ".." && end === "..")) {
    throw new FormatError(
      `"${text}" is not a period; write one as in 2024, 2024-06, 2024-06-01/2024-06-15 or 2024-06-01T12:00:00Z/..`,
    );
  }
  if (end !== ".." && end < start) throw new FormatError(`"${text}" ends before it starts`);
  return [...new Set([start, end])].map(formatInstant).join("/");
}
