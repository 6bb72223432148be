import type { Geometry } from "geojson";
import { FormatError, messageOf } from "./format-error.ts";
import { decodeText } from "./input/decode-text.ts";
import { isWkt, parseWkt } from "./input/parse-wkt.ts";

export interface AreaOptions {
  name?: string | undefined;
  where?: string[] | undefined;
  crs?: string | undefined;
}

export async function readArea(
  bytes: Uint8Array,
  options: AreaOptions = {},
): Promise<{ geometry: Geometry; warnings: string[] }> {
  const text = decodeText(bytes);
  try {
    if (isWkt(text)) return { geometry: parseWkt(text).geometry, warnings: [] };
    const json = JSON.parse(text);
    const geometries = json.features?.map((feature: { geometry: Geometry }) => feature.geometry);
    const geometry = geometries ? { type: "GeometryCollection", geometries } : (json.geometry ?? json);
    return { geometry, warnings: [] };
  } catch (error) {
    throw new FormatError(`${options.name ?? "the area"}: ${messageOf(error)}`);
  }
}
