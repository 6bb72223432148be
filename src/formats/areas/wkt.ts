import { decodeText } from "../input/decode-text.ts";
import { parseWkt } from "../input/parse-wkt.ts";
import { readAll } from "../input/random-access.ts";
import type { Source } from "../input/source.ts";
import { type Layer, MAX_AREA_BYTES } from "./layer.ts";

export async function read(source: Source): Promise<Layer[]> {
  const { geometry, crs } = parseWkt(decodeText(await readAll(source.bytes, MAX_AREA_BYTES)));
  return [{ features: [{ geometry, properties: null }], crs }];
}
