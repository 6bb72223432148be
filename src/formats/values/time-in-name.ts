import { type Moment, parseDate } from "./date.ts";

const YEAR = String.raw`(?:19[3-9]\d|20\d\d)`;
const CLOCK = String.raw`(?:[Tt_ -]?(\d\d)[-_:.h]?(\d\d)[-_:.m]?(\d\d)(?:\d{3})?)?`;
const CALENDAR = new RegExp(String.raw`(?<!\d)(${YEAR})([-_.]?)(\d\d)\2(\d\d)${CLOCK}(?!\d)`, "g");

/** Products named by the day of the year. Each gives the year, the day and perhaps a clock. */
const ORDINAL = [
  new RegExp(String.raw`(?<![A-Za-z\d])L[CEMOT]\d{7}(${YEAR})(\d{3})[A-Z]{3}\d\d`), // Landsat scene
  new RegExp(String.raw`[._](${YEAR})(\d{3})T(\d\d)(\d\d)(\d\d)(?!\d)`), // HLS
  new RegExp(String.raw`(?:[._]A|doy)(${YEAR})(\d{3})(?:\.(\d\d)(\d\d)(?=\.))?(?!\d)`), // MODIS, VIIRS
  new RegExp(String.raw`_s(${YEAR})(\d{3})(\d\d)(\d\d)(\d\d)\d_`), // GOES
];
/** Maxar, as in 21MAR04101112-M2AS. */
const MAXAR = /(?<![A-Za-z\d])(\d\d)([A-Z]{3})(\d\d)(\d\d)(\d\d)(\d\d)(?=[-_])/;

function momentOf(day: string, [hour, minute, second = "00"]: string[]): Moment | undefined {
  return (hour ? parseDate(`${day} ${hour}:${minute}:${second}`) : undefined) ?? parseDate(day);
}

/** The time in the name of a product. Where there are several, the first is that of acquisition. */
export function timeInName(name: string): Moment | undefined {
  for (const pattern of ORDINAL) {
    const [, year, day, ...clock] = pattern.exec(name) ?? [];
    if (day) return momentOf(`${year}-${day}`, clock);
  }
  for (const [, year, , month, day, ...clock] of name.matchAll(CALENDAR)) {
    const moment = momentOf(`${year}-${month}-${day}`, clock);
    if (moment) return moment;
  }
  const [, year, month, day, ...clock] = MAXAR.exec(name) ?? [];
  return day ? momentOf(`${day} ${month} ${year}`, clock) : undefined;
}
