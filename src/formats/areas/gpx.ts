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
  return [{ features: gpx(document).features }];
}
