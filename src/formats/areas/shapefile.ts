import { FormatError, UnrelatedFileError } from "../format-error.ts";
import { decodeText } from "../input/decode-text.ts";
import { readAll } from "../input/random-access.ts";
import type { Source } from "../input/source.ts";
import type { SpellingOptions } from "../read-options.ts";
import { readDbf } from "./dbf.ts";
import { type Layer, MAX_AREA_BYTES } from "./layer.ts";
import { readShp } from "./shp.ts";

const CODE_PAGES: Record<string, string> = {
  866: "ibm866",
  874: "windows-874",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
};

/** The code pages of the .dbf's own "language driver" byte, which older files have in place of a .cpg. */
const LANGUAGE_DRIVER_AT = 29;
const LANGUAGE_DRIVERS: Record<number, string> = {
  19: "932",
  38: "866",
  77: "936",
  78: "949",
  79: "950",
  101: "866",
  124: "874",
  200: "1250",
  201: "1251",
  202: "1254",
  203: "1253",
  204: "1257",
};

/** The encoding that a .cpg names, unless it is one that is detected anyway. */
function encodingOf(cpg: string): string | undefined {
  const [, windows, iso, other] = /(125[013-8])$|8859-?([2-9]|1[3-5])$|(\d{3})$/.exec(cpg) ?? [];
  if (windows || iso) return windows ? `windows-${windows}` : `iso-8859-${iso}`;
  return /^(?:gbk|gb2312|big5|shift_jis|sjis|euc-kr|koi8-r)$/i.test(cpg) ? cpg : CODE_PAGES[other];
}

/** A .shp, with the .dbf, .prj and .cpg that lie beside it. */
export async function read(source: Source, options: SpellingOptions): Promise<Layer[]> {
  if (/\.(?:shx|sb[nx])$/i.test(source.name)) {
    throw new UnrelatedFileError("it is only the index of a shapefile; give the .shp");
  }
  const geometries = readShp(await readAll(source.bytes, MAX_AREA_BYTES));
  const [dbf, prj, cpg] = await Promise.all([".dbf", ".prj", ".cpg"].map(source.sibling));
  const codePage = cpg ? decodeText(cpg).trim() : dbf && LANGUAGE_DRIVERS[dbf[LANGUAGE_DRIVER_AT]];
  const encoding = options.encoding ?? encodingOf(codePage ?? "");
  const rows = dbf && readDbf(Buffer.from(dbf.buffer, dbf.byteOffset, dbf.length), encoding);
  if (rows && rows.length !== geometries.length) {
    throw new FormatError(`its .shp has ${geometries.length} shapes but its .dbf has ${rows.length} rows`);
  }
  const crs = (prj && decodeText(prj).trim()) || undefined;
  const features = geometries.flatMap((geometry, index) => {
    const properties = rows ? rows[index] : {};
    return properties ? [{ geometry, properties }] : [];
  });
  const warnings =
    crs || options.crs ? [] : ["it has no .prj, so is taken to be in WGS84 degrees; --crs names another CRS"];
  return [{ features, crs, warnings }];
}
