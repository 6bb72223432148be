import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { Express, Request } from "express";
import { packagePath } from "../package/package-root.ts";
import type { Context } from "./context.ts";
import { HTML } from "./http/media-types.ts";
import { send } from "./http/send.ts";
import type { Settings } from "./options.ts";

/** What the build puts in dist/web for the page to load. */
const FILES = ["page.js", "page.css", "worker.js", "shared.js", "world.json", "icon.svg", "licences.txt"];

const read = (name: string): Promise<Buffer> => readFile(packagePath("dist", "web", name));

async function prepare(name: string): Promise<{ plain: Buffer; packed: Buffer; etag: string }> {
  const plain = await read(name);
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
  return { plain, packed: await promisify(gzip)(plain), etag };
}

/** Only pictures may come from elsewhere: an item's thumbnail, and the operator's basemap. */
function policyOf({ basemap }: Settings): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' http: https: data:",
    `connect-src 'self'${basemap ? ` ${new URL(basemap).origin}` : ""}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'",
  ].join("; ");
}

/** Java's own HTTP client puts HTML first in its Accept header, whatever it is after. */
function isBrowser(request: Request): boolean {
  const wantsHtml = request.accepts(["json", "html"]) === "html" && request.query.f !== "json";
  return wantsHtml && !request.get("User-Agent")?.startsWith("Java/");
}

/** The map page. It holds nothing of the catalog, and asks for the token itself. */
export function addMap(app: Express, { settings, baseOf }: Context): void {
  const { basemap, basemapCredit, readToken } = settings;
  const forPage = JSON.stringify({ isPrivate: readToken !== undefined, basemap, basemapCredit });
  const attribute = forPage.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const headers = { "Content-Security-Policy": policyOf(settings), "Cache-Control": "no-cache" };
  const queryOf = (request: Request): string => /\?.*/s.exec(request.url)?.[0] ?? "";

  app.get("/", (request, response, next) => {
    response.vary("Accept");
    if (isBrowser(request)) response.redirect(`${baseOf(request)}/map${queryOf(request)}`);
    else next();
  });

  app.get("/map", async (request, response) => {
    // The page finds its files and the API relative to its own address.
    if (request.path.endsWith("/")) return response.redirect(`../map${queryOf(request)}`);
    // Tile servers ask for the origin; no one else's host is told the search.
    response.set({ ...headers, "Referrer-Policy": "strict-origin" });
    const page = String(await read("index.html")).replace("{{settings}}", () => attribute);
    return send(response, HTML, page);
  });

  for (const name of FILES) {
    let prepared: ReturnType<typeof prepare> | undefined;
    app.get(`/map/${name}`, async (request, response) => {
      prepared ??= prepare(name);
      const { plain, packed, etag } = await prepared;
      response
        .set({ ...headers, ETag: etag })
        .vary("Accept-Encoding")
        .type(name);
      if (request.acceptsEncodings("gzip")) response.set("Content-Encoding", "gzip").send(packed);
      else response.send(plain);
    });
  }
}
