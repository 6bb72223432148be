import { createRequire } from "node:module";
import { FormatError } from "../format-error.ts";

/** One entry of the EPSG Geodetic Parameter Dataset, as the `epsg-index` package has it. */
interface Entry {
  code: string;
  kind: string;
  wkt: string | null;
  proj4: string | null;
}

const require = createRequire(import.meta.url);

/** Codes that Esri and early web maps gave to Web Mercator. */
const WEB_MERCATOR = new Set([900913, 102100, 102113, 3785]);
const GEOGRAPHIC_CODE = /AUTHORITY\["EPSG","(\d+)"\]\],(?:PROJECTION|VERT_CS)/;
const GRID_SHIFT = / \+nadgrids=(?!@null)(?:"[^"]*"|\S+)| \+datum=NAD27/;

function definitionOf({ code, wkt, proj4 }: Entry): string | undefined {
  // No shift grids are shipped. proj4 knows each such datum's Helmert shift, good to metres, by this name.
  const datum = ` +datum=EPSG_${GEOGRAPHIC_CODE.exec(wkt ?? "")?.[1] ?? code}`;
  return proj4?.replace(GRID_SHIFT, datum).replace(/ \+(?:geoidgrids|geoid_crs|vunits)=\S+/g, "");
}

/** The PROJ string for an EPSG code. */
export function epsgDefinition(code: number): string {
  let entry: Entry | undefined;
  try {
    entry = require(`epsg-index/s/${WEB_MERCATOR.has(code) ? 3857 : code}.json`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
  }
  const definition = entry && definitionOf(entry);
  if (definition) return definition;
  throw new FormatError(`the CRS EPSG:${code} is not known; give its PROJ string or WKT with --crs`);
}

/** Esri and OGC spell one datum `D_European_1950` and `European_Datum_1950`. */
function datumKey(wkt: string | null): string | undefined {
  const name = /DATUM\s*\[\s*"([^"]+)"/.exec(wkt ?? "")?.[1].toLowerCase();
  return name?.replace(/^d_|datum|[^a-z0-9]/g, "");
}

/** The PROJ string of the geographic CRS that has the same datum as this WKT, by the datum's name. */
export function geographicDefinitionFor(wkt: string): string | undefined {
  const key = datumKey(wkt);
  const entries = Object.values<Entry>(require("epsg-index/all.json"));
  const entry = key && entries.find(({ kind, wkt }) => kind === "CRS-GEOGCRS" && datumKey(wkt) === key);
  return entry ? definitionOf(entry) : undefined;
}
