import { basename, dirname, resolve } from "node:path";
import { itemText } from "../build-item.ts";
import { FormatError } from "../format-error.ts";
import { readAcquisition } from "../geotiff/acquisition.ts";
import { georeference } from "../geotiff/georeference.ts";
import { readTiffHeader, type TiffHeader } from "../geotiff/header.ts";
import type { Source } from "../input/source.ts";
import type { ReadOptions } from "../read-options.ts";
import type { FormatWarning, SourceRecord } from "../source-record.ts";
import { parseDate } from "../values/date.ts";
import { platformInName } from "../values/platform.ts";
import { timeInName } from "../values/time-in-name.ts";
import { givenTime, type TimeProperties, timeProperties } from "../values/time-properties.ts";

interface Dated {
  id: string;
  time: TimeProperties;
  origin: string;
  warnings?: FormatWarning[];
}

const SAVED_TIME: FormatWarning = {
  kind: "time-of-saving",
  message:
    "the time is from the TIFF DateTime tag, which often tells when the file was saved; --datetime replaces it",
};

function findTime(
  source: Source,
  header: TiffHeader,
  tagged: TimeProperties | undefined,
  options: ReadOptions,
): Dated {
  const stem = basename(source.name)
    .replace(/(?<=\.tiff?)\?.*$/i, "")
    .replace(/\.(?:geo|g)?tiff?(?:\.gz)?$/i, "");
  const named = timeProperties(timeInName(stem));
  // Bands are often called B04.tif, in a folder named for their scene.
  const folder = basename(dirname(resolve(source.name)));
  const inFolder = named ? undefined : timeProperties(timeInName(folder));
  const id = [...(inFolder && source.folders.length === 0 ? [folder] : source.folders), stem].join("_");

  if (tagged) return { id, time: tagged, origin: "its metadata" };
  if (named) return { id, time: named, origin: "its name" };
  if (options.datetime) return { id, time: givenTime(options.datetime), origin: "--datetime" };
  const saved = timeProperties(parseDate(header.savedAt ?? ""));
  if (inFolder) {
    const warning = {
      kind: "time-from-folder",
      message: "the time is from the folder's name; --datetime replaces it",
    };
    return { id, time: inFolder, origin: "its folder's name", warnings: [warning] };
  }
  if (saved) return { id, time: saved, origin: "the TIFF DateTime tag", warnings: [SAVED_TIME] };
  throw new FormatError("it has no time in its tags or its name; give one with --datetime");
}

/** A GeoTIFF or COG as one Item, from its header alone. */
export async function* read(source: Source, options: ReadOptions): AsyncGenerator<SourceRecord[]> {
  const header = await readTiffHeader(source);
  const { crs, outline, properties } = await georeference(header, source.sibling, options.crs);
  const acquisition = readAcquisition(header.metadata);
  const { id, time, origin, warnings = [] } = findTime(source, header, acquisition.time, options);
  options.onExplain?.(
    source.name,
    `${header.width} × ${header.height} pixels in ${crs.name}, time from ${origin}`,
  );

  const type = `image/tiff; application=geotiff${header.isCloudOptimized ? "; profile=cloud-optimized" : ""}`;
  const text = itemText({
    id,
    geometry: outline,
    properties: {
      ...time,
      platform: acquisition.platform ?? platformInName(id),
      ...(acquisition.cloudCover !== undefined && { "eo:cloud_cover": acquisition.cloudCover }),
      ...properties,
      // The outline was traced with such edges, whatever kind its collection has.
      "swath:edges": "lat-lon",
    },
    assets: source.url ? { data: { href: source.url, type, roles: ["data"] } } : {},
  });
  yield [{ source: source.name, text, warnings: [...crs.warnings, ...warnings] }];
}
