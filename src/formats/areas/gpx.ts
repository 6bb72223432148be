import { gpx } from "@tmcw/togeojson";
import { FormatError } from "../format-error.ts";
import { parseXml } from "../input/parse-xml.ts";
import type { Source } from "../input/source.ts";
import type { SpellingOptions } from "../read-options.ts";
import { isPlainNumber } from "../values/number.ts";
import type { Layer } from "./layer.ts";

/** Tracks and routes as lines, and waypoints as points. */
export async function read(source: Source, options: SpellingOptions): Promise<Layer[]> {
  const document = await parseXml(source, options.encoding);
  for (const point of ["wpt", "rtept", "trkpt"].flatMap((tag) =>
    Array.from(document.getElementsByTagName(tag)),
  )) {
    for (const axis of ["lat", "lon"]) {
      // Some devices write decimal commas, where the converter would stop reading.
      const text = (point.getAttribute(axis) ?? "").trim().replace(",", ".");
      if (!isPlainNumber(text))
        throw new FormatError(`a point has ${axis}="${text}", not degrees`, point.lineNumber);
      point.setAttribute(axis, text);
    }
  }
  // The converter would drop a route or a segment that has just one point.
  for (const [line, tag] of Object.entries({ rte: "rtept", trkseg: "trkpt" })) {
    for (const element of Array.from(document.getElementsByTagName(line))) {
      const points = element.getElementsByTagName(tag);
      if (points.length === 1) element.appendChild(points[0].cloneNode(true));
    }
  }
  return [{ features: gpx(document).features }];
}
