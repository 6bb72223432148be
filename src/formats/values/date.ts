import { fromMilliseconds, type Instant, parseInstant } from "../../time/instant.ts";
import type { DateOrder } from "../read-options.ts";

/** A time as it was written: an instant, or all of a day, a month or a year. */
export interface Moment {
  start: Instant;
  /** The last microsecond that it covers. */
  end: Instant;
  unit: "instant" | "day" | "longer";
}

type Day = [year: number, month: number, day: number];

const DAY_MS = 86_400_000;
const MONTHS = [
  "january januar janvier enero gennaio janeiro januari",
  "february februar février febrero febbraio fevereiro februari",
  "march märz mrz mars marzo março maart",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august août agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro",
].map((names) => names.split(" "));

/** Abbreviations with one meaning. CST, IST and BST have several, and are refused. */
const ZONE_HOURS: Record<string, number> = {
  z: 0,
  ut: 0,
  utc: 0,
  gmt: 0,
  wet: 0,
  cet: 1,
  cest: 2,
  eet: 2,
  eest: 3,
  jst: 9,
  est: -5,
  edt: -4,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

const ZONE = String.raw`(?:\s*(?<zone>[a-z]{1,4})?\s*(?:(?<sign>[+-])(?<zoneHour>\d\d?)(?::?(?<zoneMinute>\d\d))?)?)`;
const FRACTION = String.raw`(?:[.,](?<fraction>\d+))?`;
const CLOCKS = [
  String.raw`(?:t|,?\s+(?:at\s+)?|[:_])(?<hour>\d\d?)[:h](?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?\s*(?:(?<half>[ap])\.?m\.?)?`,
  String.raw`(?<=\d{4}.*)(?:t|\s+|_)(?<hour>\d\d)(?<mark>[.-]?)(?<minute>\d\d)\k<mark>(?<second>\d\d)${FRACTION}`,
  String.raw`(?<=^\d{8})(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)?${FRACTION}`,
  String.raw`(?<=\d)t(?<hour>\d\d)(?<minute>\d\d)?`,
].map((clock) => new RegExp(`^(?<date>.+?)${clock}${ZONE}$`));
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const ISO = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?$/;

const pad = (value: number | string, length = 2): string => String(value).padStart(length, "0");
/** No satellite image is older than 1957. */
const fullYear = (text: string): number => (text.length > 2 ? +text : +text + (+text < 57 ? 2000 : 1900));

function monthNumber(word: string): number {
  const matches = MONTHS.filter((names) => names.some((name) => name.startsWith(word)));
  return word.length >= 3 && matches.length === 1 ? MONTHS.indexOf(matches[0]) + 1 : 0;
}

function ordinalDay(year: number, ordinal: number): Day | undefined {
  const date = new Date(Date.UTC(year, 0, ordinal));
  return date.getUTCFullYear() === year ? [year, date.getUTCMonth() + 1, date.getUTCDate()] : undefined;
}

function parseDay(text: string, order: DateOrder | undefined): Day | undefined {
  const yearFirst =
    /^(\d{4})[-/.:_ 年]\s?(\d\d?)[-/.:_ 月]\s?(\d\d?)[.日z]?$/.exec(text) ??
    /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return [+yearFirst[1], +yearFirst[2], +yearFirst[3]];
  const ordinal = /^(\d{4})[-:/]?(\d{3})$/.exec(text);
  if (ordinal) return ordinalDay(+ordinal[1], +ordinal[2]);

  const [, a, b, c] = /^(\d\d?)[-/. ]\s?(\d\d?)[-/. ]\s?(\d{4}|\d\d)$/.exec(text) ?? [];
  if (c) {
    if (order === "ymd") return c.length === 2 ? [fullYear(a), +b, +c] : undefined;
    return order && (order === "dmy" ? [fullYear(c), +b, +a] : [fullYear(c), +a, +b]);
  }

  const parts = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b/g, "").match(/\d+|\p{L}+/gu) ?? [];
  const numbers = parts.filter((part) => /\d/.test(part));
  if (parts.length !== 3 || numbers.length !== 2) return undefined;
  const month = monthNumber(parts.find((part) => !/\d/.test(part)) as string);
  const [year, day] = numbers[0].length === 4 ? numbers : numbers.toReversed();
  return month ? [fullYear(year), month, +day] : undefined;
}

const isoDay = ([year, month, day]: Day): string => `${pad(year, 4)}-${pad(month)}-${pad(day)}`;

export const atInstant = (instant: Instant): Moment => ({ start: instant, end: instant, unit: "instant" });

function spanning(first: Day, last: Day, unit: Moment["unit"]): Moment | undefined {
  const start = parseInstant(`${isoDay(first)}T00:00:00Z`);
  return start ? { start, end: `${isoDay(last)}T23:59:59.999999Z`, unit } : undefined;
}

function withClock(day: Day, clock: Record<string, string | undefined>): Moment | undefined {
  const {
    hour = "",
    minute = 0,
    second = 0,
    fraction = "0",
    half,
    zone = "z",
    sign,
    zoneHour,
    zoneMinute = 0,
  } = clock;
  if (!Object.hasOwn(ZONE_HOURS, zone) || (half && +hour > 12)) return undefined;
  const hours = half ? (+hour % 12) + (half === "p" ? 12 : 0) : +hour;
  const named = `${ZONE_HOURS[zone] < 0 ? "-" : "+"}${pad(Math.abs(ZONE_HOURS[zone]))}:00`;
  const offset = zoneHour ? `${sign}${pad(zoneHour)}:${pad(zoneMinute)}` : named;
  const instant = parseInstant(
    `${isoDay(day)}T${pad(hours)}:${pad(minute)}:${pad(second)}.${fraction}${offset}`,
  );
  return instant ? atInstant(instant) : undefined;
}

function parsePeriod(text: string): Moment | undefined {
  if (/^(?:1[89]|2[01])\d\d$/.test(text)) return spanning([+text, 1, 1], [+text, 12, 31], "longer");
  const [, year, month] = /^(\d{4})[-/](\d\d)$/.exec(text) ?? [];
  if (!month) return undefined;
  const days = new Date(Date.UTC(+year, +month, 0)).getUTCDate();
  return spanning([+year, +month, 1], [+year, +month, days], "longer");
}

/**
 * Reads a date or time in any usual spelling; with no zone it is UTC. A date such as 03/04/2021 is
 * read only in the given order. Undefined for anything else.
 */
export function parseDate(spelled: string, order?: DateOrder): Moment | undefined {
  const exact = parseInstant(ISO.test(spelled) ? `${spelled.replace(" ", "T")}Z` : spelled);
  if (exact) return atInstant(exact);
  if (spelled.length > 80) return undefined;

  const text = spelled
    .toLowerCase()
    .replace(/\s+/g, " ")
    .trim()
    .replace(WEEKDAY, "")
    .replace(/ ?(?:\([a-z ]+\)|\[[a-z_/]+\])$/, "")
    .replace(/^([a-z]+ \d\d?) (\d\d:\d\d.*) (\d{4})$/, "$1 $3 $2");
  const whole = parseDay(text, order);
  if (whole) return spanning(whole, whole, "day");
  for (const pattern of CLOCKS) {
    const clock = pattern.exec(text)?.groups;
    const day = clock && parseDay(clock.date, order);
    if (day) return withClock(day, clock);
  }
  return parsePeriod(text);
}

/** Reads a count that stands for a time: Unix seconds, milliseconds or microseconds, or a spreadsheet's days. */
export function parseDateCount(text: string): Moment | undefined {
  if (/^[2-6]\d{4}(?:[.,]\d+)?$/.test(text)) {
    const days = Number(text.replace(",", ".")) - 25_569;
    const start = fromMilliseconds(Math.round(days * 86_400) * 1000);
    return Number.isInteger(days)
      ? parseDate(fromMilliseconds(days * DAY_MS).slice(0, 10))
      : atInstant(start);
  }
  const [, seconds, rest, fraction = ""] =
    /^([1-9]\d{8}|[1-3]\d{9})((?:\d{3}){0,3})(?:[.,](\d+))?$/.exec(text) ?? [];
  if (!seconds) return undefined;
  const micros = (rest + fraction).slice(0, 6).padEnd(6, "0");
  return atInstant(`${fromMilliseconds(+seconds * 1000).slice(0, 20)}${micros}Z`);
}

/** Whether a text starts with a date whose day and month could be in either order. */
export const needsDateOrder = (text: string): boolean =>
  /^(?:[a-z]+,? )?\d\d?[-/. ]\s?\d\d?[-/. ]\s?\d\d/i.test(text);

/** The one order that a date allows. Dotted dates are written day first wherever they are used. */
export function provenDateOrder(text: string): DateOrder | undefined {
  if (!needsDateOrder(text)) return undefined;
  const [dayFirst, monthFirst] = [parseDate(text, "dmy"), parseDate(text, "mdy")];
  if (dayFirst && (!monthFirst || /^\d\d?\.\s?\d\d?\./.test(text))) return "dmy";
  return monthFirst && !dayFirst ? "mdy" : undefined;
}
