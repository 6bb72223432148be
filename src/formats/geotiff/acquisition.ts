import { type Moment, parseDate } from "../values/date.ts";
import { platformName } from "../values/platform.ts";
import { type TimeProperties, timeProperties } from "../values/time-properties.ts";

/** Names of metadata items, without case, punctuation or netCDF's prefix. A pair is a date and its clock. */
const NOMINAL = [
  "datetime",
  "acquisitiondatetime",
  "acquisitiondate acquisitiontime",
  "dateacquired scenecentertime",
  "sensingtime",
  "acquisitiontime",
  "acquired",
  "capturedate capturetime",
  "imagedate",
  "observationdate",
  "date time",
];
const START = [
  "startdatetime",
  "acquisitionstarttime",
  "productstarttime",
  "timecoveragestart",
  "rangebeginningdate rangebeginningtime",
  "startdate starttime",
  "starttime",
];
const END = [
  "enddatetime",
  "acquisitionstoptime",
  "acquisitionendtime",
  "productstoptime",
  "timecoverageend",
  "rangeendingdate rangeendingtime",
  "enddate endtime",
  "endtime",
  "stoptime",
];
const PLATFORM = [
  "platform",
  "spacecraftname",
  "spacecraftid",
  "satelliteid",
  "satellite",
  "associatedplatformshortname1",
];
const CLOUD_COVER = [
  "eocloudcover",
  "cloudcover",
  "cloudcoverage",
  "cloudcoverageassessment",
  "cloudypixelpercentage",
];

export interface Acquisition {
  time: TimeProperties | undefined;
  platform: string | undefined;
  cloudCover: number | undefined;
}

/** What GDAL's metadata items say of how an image was taken. */
export function readAcquisition(metadata: Record<string, string>): Acquisition {
  const key = (name: string): string => name.toLowerCase().replace(/^nc_global#|[^a-z\d]/g, "");
  const items = new Map(
    Object.entries(metadata).map(([name, value]) => [key(name), String(value ?? "").trim()]),
  );
  const text = (names: string[]): string | undefined => names.map((name) => items.get(name)).find(Boolean);

  function moment(names: string[]): Moment | undefined {
    for (const pair of names) {
      // HLS lists the time of each source scene.
      const [date, clock] = pair.split(" ").map((name) => items.get(name)?.replace(/;.*|"/g, ""));
      const found = date && (parseDate(`${date} ${clock}`) ?? parseDate(date));
      if (found) return found;
    }
    return undefined;
  }

  const platform = text(PLATFORM);
  const cloudCover = Number(text(CLOUD_COVER));
  return {
    time: timeProperties(moment(NOMINAL), moment(START), moment(END)),
    platform: platform && platformName(platform),
    cloudCover: cloudCover >= 0 && cloudCover <= 100 ? cloudCover : undefined,
  };
}
