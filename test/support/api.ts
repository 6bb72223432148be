import { afterAll, beforeAll, expect } from "vitest";
import { listen } from "../../src/api/listen.ts";
import { createApp } from "../../src/index.ts";
import { useCatalog } from "./catalog.ts";

export const WRITE_TOKEN = "write-secret";
export const AS_WRITER = { authorization: `Bearer ${WRITE_TOKEN}` };

/** Requests to one server. Each gives `{ status, headers, body }`, with a JSON body parsed. */
export function client(baseOf) {
  async function request(method, path, body = undefined, headers = {}) {
    const response = await fetch(path.startsWith("http") ? path : baseOf() + path, {
      method,
      headers: { ...(body !== undefined && { "content-type": "application/json" }), ...headers },
      body: typeof body === "object" && !(body instanceof Uint8Array) ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    const isJson = /json/.test(response.headers.get("content-type") ?? "") && text !== "";
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : text,
    };
  }
  const follow = (link) => request(link.method ?? "GET", link.href, link.body);

  /** The features of a first page and of all those after it. */
  async function pages(first) {
    const features = [];
    for (let page = await first; ; ) {
      expect(page.status, page.text).toBe(200);
      features.push(...page.body.features);
      const next = linkOf(page.body, "next");
      if (!next) return features;
      expect(page.body.features).not.toEqual([]);
      page = await follow(next);
      expect(page.body.features).not.toEqual([]);
    }
  }
  return {
    request,
    follow,
    pages,
    get: (path, headers = {}) => request("GET", path, undefined, headers),
    post: (path, body, headers = {}) => request("POST", path, body, headers),
    write: (method, path, body = undefined, headers = {}) =>
      request(method, path, body, { ...AS_WRITER, ...headers }),
    ids: async (search) => (await pages(request("POST", "/search", search))).map(({ id }) => id),
  };
}

export function linkOf(document, rel) {
  return document.links.find((link) => link.rel === rel);
}

/** The API on a free port, over a catalog of its own. `base` and `catalog` are there once the tests start. */
export function useApi(appOptions = {}, catalogOptions = {}) {
  const context = useCatalog(catalogOptions);
  let server;
  beforeAll(async () => {
    server = await listen(
      createApp(context.catalog, { writeToken: WRITE_TOKEN, ...appOptions }),
      0,
      "127.0.0.1",
    );
    context.base = server.url;
  });
  afterAll(() => server?.close());
  return Object.assign(
    context,
    client(() => context.base),
  );
}
