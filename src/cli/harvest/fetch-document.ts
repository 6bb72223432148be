import { createReadStream } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { FormatError, messageOf } from "../../formats/format-error.ts";
import { decodeText } from "../../formats/input/decode-text.ts";
import { describeFileError } from "../../formats/input/list-files.ts";

export interface Request {
  url: string;
  /** Sent as JSON, by POST. */
  body?: object | undefined;
  headers?: Record<string, string> | undefined;
}

export interface Fetched {
  /** Where it was found, after any redirects. */
  url: string;
  /** Undefined unless it is one JSON document of moderate size. */
  json: unknown;
  bytes: AsyncIterable<Uint8Array>;
  /** Ends the download, if `bytes` are not wanted. */
  cancel(): Promise<unknown>;
}

export interface Patience {
  /** Told of each wait. */
  onRetry(message: string): void;
  /** The first pause; each later one is twice as long. */
  firstPauseMs?: number;
}

const TRIES = 6;
/** A server that says when to come back is working, so gets more of them. */
const TRIES_WHEN_TOLD = 20;
const LONGEST_WAIT_MS = 15 * 60_000;
const MAX_DOCUMENT_BYTES = 128 * 1024 * 1024;
const PASSING_STATUS = new Set([408, 425, 429, 500, 502, 503, 504, 520, 522, 524]);
const LASTING_FAULT =
  /redirect count|bad port|credentials|unknown scheme|certificate|ENOTFOUND|invalid header/i;

class Failure extends Error {
  readonly mayPass: boolean;
  readonly waitMs: number | undefined;

  constructor(message: string, mayPass: boolean, waitMs?: number) {
    super(message);
    this.mayPass = mayPass;
    this.waitMs = waitMs;
  }
}

/** `Retry-After` is a number of seconds or a date. */
function waitAskedFor(response: Response): number | undefined {
  const header = response.headers.get("retry-after") ?? "";
  const ms = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

async function refusal(response: Response): Promise<Failure> {
  const reader = response.body?.getReader();
  const start = decodeText((await reader?.read())?.value ?? new Uint8Array());
  await reader?.cancel();
  const detail = start.trimStart().startsWith("<") ? "" : start.replace(/\s+/g, " ").slice(0, 300);
  const message = `the server answered ${response.status} ${response.statusText}${detail && `: ${detail}`}`;
  return new Failure(message, PASSING_STATUS.has(response.status), waitAskedFor(response));
}

function parsed(chunks: Uint8Array[]): unknown {
  try {
    return JSON.parse(decodeText(Buffer.concat(chunks)));
  } catch {
    return undefined;
  }
}

/** Reads what looks like JSON to its end, so that a broken connection can be tried again; and else only its start. */
async function receive(url: string, body: AsyncIterable<Uint8Array>): Promise<Fetched> {
  const iterator = body[Symbol.asyncIterator]();
  const chunks: Uint8Array[] = [];
  let length = 0;
  let next = await iterator.next();
  for (; !next.done; next = await iterator.next()) {
    chunks.push(next.value);
    length += next.value.length;
    const isOther = chunks.length === 1 && /^\s*[^\s{]/.test(decodeText(next.value.subarray(0, 64)));
    if (isOther || length > MAX_DOCUMENT_BYTES) break;
  }
  async function* bytes(): AsyncGenerator<Uint8Array> {
    while (chunks.length > 0) yield chunks.shift() as Uint8Array;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return {
    url,
    json: next.done ? parsed(chunks) : undefined,
    bytes: bytes(),
    cancel: async () => iterator.return?.(),
  };
}

/** Node's `fetch` gives up by itself on a server that stays silent for five minutes. */
async function attempt({ url, body, headers }: Request): Promise<Fetched> {
  try {
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: {
        accept: "application/geo+json, application/json, */*;q=0.5",
        "user-agent": "swath",
        ...(body && { "content-type": "application/json" }),
        ...headers,
      },
    });
    if (!response.ok) throw await refusal(response);
    return await receive(response.url, response.body ?? new Blob([]).stream());
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { cause } = error as { cause?: { code?: string; message?: string } };
    const reason = cause?.message || cause?.code || messageOf(error);
    throw new Failure(`the request failed (${reason})`, !LASTING_FAULT.test(reason));
  }
}

async function readLocal(url: string): Promise<Fetched> {
  try {
    return await receive(url, createReadStream(new URL(url)));
  } catch (error) {
    throw new FormatError(describeFileError(error));
  }
}

/** Fetches a URL, trying again with growing pauses after a fault that may pass. Throws `FormatError`. */
export async function fetchDocument(
  request: Request,
  { onRetry, firstPauseMs = 250 }: Patience,
): Promise<Fetched> {
  if (request.url.startsWith("file:")) return readLocal(request.url);
  for (let tries = 1; ; tries++) {
    try {
      return await attempt(request);
    } catch (error) {
      const { message, mayPass, waitMs } = error as Failure;
      if (!mayPass) throw new FormatError(message);
      const pauseMs = Math.max(waitMs ?? 0, firstPauseMs * 2 ** (Math.min(tries, TRIES) - 1));
      const seconds = Number((pauseMs / 1000).toPrecision(2));
      if (pauseMs > LONGEST_WAIT_MS) {
        throw new FormatError(`${message}, and asks for a wait of ${seconds} s; run the command again then`);
      }
      if (tries >= (waitMs === undefined ? TRIES : TRIES_WHEN_TOLD)) {
        throw new FormatError(
          `${message}, ${tries} times; what was loaded is kept, so run the command again later`,
        );
      }
      onRetry(`${request.url}: ${message}; trying again in ${seconds} s`);
      await sleep(pauseMs);
    }
  }
}
