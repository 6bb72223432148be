import { createHash, timingSafeEqual } from "node:crypto";
import type { Request, RequestHandler } from "express";
import type { Settings } from "../options.ts";
import { HttpError } from "./errors.ts";

// Digests have one length, so the comparison does not even give away the token's.
const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

function holds(request: Request, token: string | undefined): boolean {
  const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1];
  return token !== undefined && given !== undefined && timingSafeEqual(digest(given), digest(token));
}

/** Whoever may write may also read. */
export function requireReader({ readToken, writeToken }: Settings): RequestHandler {
  return (request, _response, next) => {
    if (readToken === undefined || holds(request, readToken) || holds(request, writeToken)) return next();
    throw new HttpError(401, "This catalog is private. Send its token as Authorization: Bearer TOKEN.");
  };
}

export function requireWriter({ readToken, writeToken }: Settings): RequestHandler {
  return (request, _response, next) => {
    if (writeToken === undefined)
      throw new HttpError(403, "Writing is off. Start the server with SWATH_WRITE_TOKEN set.");
    if (holds(request, writeToken)) return next();
    throw new HttpError(
      holds(request, readToken) ? 403 : 401,
      "Writing needs the write token, sent as Authorization: Bearer TOKEN.",
    );
  };
}
