import { promisify } from "node:util";
import { gzip, gzipSync } from "node:zlib";
import type { Response } from "express";
import { JSON_TYPE } from "./media-types.ts";
import { returnBuffer } from "./spare-buffers.ts";

const SMALLEST_TO_COMPRESS = 1024;
/** Below this, handing the work to another thread costs more than doing it. */
const LARGEST_TO_COMPRESS_INLINE = 512 * 1024;
// STAC is so repetitive that the fastest level gets most of what there is to get.
const FASTEST = { level: 1 };

/** Sends a body as exactly this media type, compressed if the client can take that. */
export async function send(response: Response, type: string, body: string | Uint8Array): Promise<void> {
  let bytes = typeof body === "string" ? Buffer.from(body) : body;
  if (typeof body !== "string") response.on("finish", () => returnBuffer(body));
  if (bytes.length >= SMALLEST_TO_COMPRESS) {
    response.appendHeader("Vary", "Accept-Encoding");
    // Only where it is named: the STAC API validator accepts `*`, and then cannot read it.
    if (
      /gzip/i.test(response.req.headers["accept-encoding"] ?? "") &&
      response.req.acceptsEncodings("gzip")
    ) {
      bytes =
        bytes.length > LARGEST_TO_COMPRESS_INLINE
          ? await promisify(gzip)(bytes, FASTEST)
          : gzipSync(bytes, FASTEST);
      response.setHeader("Content-Encoding", "gzip");
    }
  }
  response.setHeader("Content-Type", type.startsWith("text/") ? `${type}; charset=utf-8` : type);
  response.setHeader("Content-Length", bytes.length).end(bytes);
}

export function sendJson(response: Response, value: unknown, type: string = JSON_TYPE): Promise<void> {
  return send(response, type, JSON.stringify(value));
}
