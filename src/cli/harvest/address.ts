import { readFile, stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { decodeText } from "../../formats/input/decode-text.ts";

const MAX_CATALOG_BYTES = 16 * 1024 * 1024;

async function isCatalogFile(path: string): Promise<boolean> {
  try {
    const status = await stat(path);
    if (!/\.json$/i.test(path) || !status.isFile() || status.size > MAX_CATALOG_BYTES) return false;
    const { type, stac_version, extent, links } = JSON.parse(decodeText(await readFile(path)));
    return Array.isArray(links) && (type === "Catalog" || (!type && stac_version && !extent));
  } catch {
    return false; // The reader of files says what is wrong with it.
  }
}

/** The URL to harvest from, if this argument is one or is the root of a static catalog on disk. */
export async function harvestAddress(argument: string): Promise<string | undefined> {
  if (/^https?:\/\//i.test(argument)) return argument;
  return (await isCatalogFile(argument)) ? pathToFileURL(argument).href : undefined;
}
