import type { Geometry } from "geojson";
import { geoJsonCrs } from "../crs/placer.ts";
import { FormatError, messageOf, UnrelatedFileError } from "../format-error.ts";
import { decodeText } from "../input/decode-text.ts";
import { readAll } from "../input/random-access.ts";
import type { Source } from "../input/source.ts";
import type { SpellingOptions } from "../read-options.ts";
import { type Layer, type LayerFeature, MAX_AREA_BYTES } from "./layer.ts";

type Json = Record<string, unknown> | null;

/** An array of FeatureCollections is as deep as lists go. */
function featuresOf(document: Json, depth = 0): LayerFeature[] {
  if (document?.geometryType) throw new FormatError("it is Esri JSON; export it as GeoJSON");
  const list = Array.isArray(document) ? document : document?.features;
  if (Array.isArray(list) && depth < 2) return list.flatMap((member) => featuresOf(member, depth + 1));
  if (document?.type === "Topology") throw new FormatError("it is TopoJSON; convert it to GeoJSON");
  if (document && "geometry" in document) return [document as unknown as LayerFeature];
  if (document?.coordinates || document?.geometries) {
    return [{ geometry: document as unknown as Geometry, properties: null }];
  }
  throw new UnrelatedFileError(
    "it is JSON but not GeoJSON: it needs a geometry, a Feature or a FeatureCollection",
  );
}

/** One document, or else one a line. */
function parseDocuments(text: string): Json[] {
  try {
    return [JSON.parse(text)];
  } catch (error) {
    const lines = text.replaceAll("\x1e", "").split("\n");
    if (!/^\{.*\}$/.test(lines[0].trim())) throw invalidJson(error, text, 1);
    return lines.flatMap((line, index) => {
      try {
        return line.trim() ? [JSON.parse(line)] : [];
      } catch (error) {
        throw invalidJson(error, line, index + 1);
      }
    });
  }
}

function invalidJson(error: unknown, text: string, firstLine: number): FormatError {
  const position = /at position (\d+)/.exec(messageOf(error))?.[1];
  const line = position ? firstLine + text.slice(0, +position).split("\n").length - 1 : undefined;
  return new FormatError(`not valid JSON (${messageOf(error)})`, line);
}

export async function read(source: Source, options: SpellingOptions): Promise<Layer[]> {
  const text = decodeText(await readAll(source.bytes, MAX_AREA_BYTES), options);
  return parseDocuments(text).map((document) => {
    const features = featuresOf(document);
    return {
      features,
      crs: geoJsonCrs(document) ?? geoJsonCrs(features[0]) ?? geoJsonCrs(features[0]?.geometry),
    };
  });
}
