import { type Logger, pino } from "pino";
import { CatalogError, quote } from "../catalog/errors.ts";

export interface AppOptions {
  /** Turns writing on. Defaults to `SWATH_WRITE_TOKEN`. */
  writeToken?: string | undefined;
  /** Makes reading private. Defaults to `SWATH_READ_TOKEN`. */
  readToken?: string | undefined;
  /** The address at which clients reach the API; links start with it. */
  publicUrl?: string | undefined;
  /** The addresses or subnets, with commas between, whose `Forwarded` and `X-Forwarded-*` headers count. */
  trustProxy?: string | undefined;
  /** Raster tiles to show under the footprints on the map, as in `https://tiles.example.org/{z}/{x}/{y}.png`. */
  basemap?: string | undefined;
  /** The basemap's credit, as plain text. */
  basemapCredit?: string | undefined;
  maxBodyBytes?: number | undefined;
  maxSearchSeconds?: number | undefined;
  /** Searches in flight at once. */
  maxSearches?: number | undefined;
  /** By default only failures are logged, to standard error. */
  logger?: Logger | undefined;
}

export const DEFAULT_OPTIONS = { maxBodyBytes: 32 * 2 ** 20, maxSearchSeconds: 60, maxSearches: 256 };

export type Settings = AppOptions & typeof DEFAULT_OPTIONS & { logger: Logger };

function readPublicUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.search && !url.hash)
    return url.origin + url.pathname.replace(/\/+$/, "");
  throw new CatalogError(`The public URL is ${quote(text)}, but must be like https://example.org/stac.`);
}

/** The host must be a plain one, as the map's content security policy names it. */
function readBasemap(text: string): string {
  const isTemplate = /\{(z|quadkey|bbox-epsg-3857)\}/.test(text);
  if (isTemplate && /^https?:\/\/[\w.-]+(:\d+)?\//.test(text) && URL.canParse(text)) return text;
  throw new CatalogError(
    `The basemap is ${quote(text)}, but must be raster tiles on one host, like https://tiles.example.org/{z}/{x}/{y}.png.`,
  );
}

export function settle(options: AppOptions): Settings {
  return {
    writeToken: (options.writeToken ?? process.env.SWATH_WRITE_TOKEN) || undefined,
    readToken: (options.readToken ?? process.env.SWATH_READ_TOKEN) || undefined,
    publicUrl: options.publicUrl ? readPublicUrl(options.publicUrl) : undefined,
    trustProxy: options.trustProxy || undefined,
    basemap: options.basemap ? readBasemap(options.basemap) : undefined,
    basemapCredit: options.basemapCredit || undefined,
    maxBodyBytes: options.maxBodyBytes ?? DEFAULT_OPTIONS.maxBodyBytes,
    maxSearchSeconds: options.maxSearchSeconds ?? DEFAULT_OPTIONS.maxSearchSeconds,
    maxSearches: options.maxSearches ?? DEFAULT_OPTIONS.maxSearches,
    logger: options.logger ?? pino({ level: "error" }, process.stderr),
  };
}
