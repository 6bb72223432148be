import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { connect } from "node:net";
import { json, text } from "node:stream/consumers";
import express from "express";
import { pino } from "pino";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../../src/api/listen.ts";
import { createApp } from "../../src/index.ts";
import { client, linkOf } from "../support/api.ts";
import { load, useCatalog } from "../support/catalog.ts";
import { collection, item } from "../support/items.ts";

const context = useCatalog();
beforeAll(() =>
  load(
    context.catalog,
    Array.from({ length: 20 }, (_, i) => item(`i${i}`)),
  ),
);

async function serve(options, wrap = (app) => app) {
  const server = await listen(wrap(createApp(context.catalog, options)), 0, "127.0.0.1");
  onTestFinished(() => server.close());
  return { ...client(() => server.url), base: server.url };
}
const bearer = (token) => ({ authorization: `Bearer ${token}` });

describe("tokens", () => {
  test("writing is off, and not advertised, without one", async () => {
    const api = await serve({ writeToken: "" });
    for (const token of ["", "undefined"]) {
      const { status, body } = await api.post("/collections", collection("c"), bearer(token));
      expect([status, body.description]).toEqual([403, expect.stringContaining("SWATH_WRITE_TOKEN")]);
    }
    expect((await api.get("/conformance")).text).not.toContain("transaction");
  });

  test("make reading private and writing more so, and are never logged", async () => {
    let log = "";
    const logger = pino(
      {},
      {
        write: (line) => {
          log += line;
        },
      },
    );
    const api = await serve({ readToken: "reader-secret", writeToken: "writer-secret", logger });
    const statuses = (method, path) =>
      Promise.all(
        [{}, bearer("wrong-secret"), bearer("reader-secret"), bearer("writer-secret")].map(
          async (headers) => (await api.request(method, path, undefined, headers)).status,
        ),
      );

    for (const path of [
      "/",
      "/search?key=reader-secret",
      "/collections",
      "/collections/default/items/i1",
      "/aggregate",
      "/queryables",
      "/metrics",
    ]) {
      expect(await statuses("GET", path), path).toEqual([401, 401, 200, 200]);
    }
    expect(await statuses("DELETE", "/collections/default/items/none")).toEqual([401, 401, 403, 204]);
    expect(await statuses("GET", "/healthz")).toEqual([200, 200, 200, 200]);
    expect(JSON.parse(log.split("\n")[0])).toMatchObject({
      method: "GET",
      path: "/",
      ms: expect.any(Number),
    });
    expect(log).not.toContain("secret");
  });
});

test("a page on another origin may search, after a preflight that needs no token", async () => {
  const api = await serve({ readToken: "secret" });
  const { status, headers } = await api.request("OPTIONS", "/search", undefined, {
    origin: "https://example.org",
    "access-control-request-method": "POST",
  });
  expect([status, headers.get("access-control-allow-origin")]).toEqual([204, "*"]);
  expect(headers.get("access-control-allow-methods")).toBe("GET, HEAD, POST, OPTIONS");
  expect(headers.get("access-control-allow-headers")).toMatch(/Authorization.*Content-Type/);
  expect((await api.get("/search")).headers.get("access-control-allow-origin")).toBe("*");
});

test("answers are compressed for those who can take it", async () => {
  const api = await serve({});
  const [packed, plain] = await Promise.all(
    ["gzip", "identity"].map((encoding) => api.get("/search", { "accept-encoding": encoding })),
  );
  expect([packed.headers.get("content-encoding"), plain.headers.get("content-encoding")]).toEqual([
    "gzip",
    null,
  ]);
  expect(packed.body).toEqual(plain.body);
  for (const encoding of ["*", "gzip;q=0, br"])
    expect((await api.get("/search", { "accept-encoding": encoding })).headers.has("content-encoding")).toBe(
      false,
    );
});

describe("links start with", () => {
  const proxied = {
    "x-forwarded-proto": "https, https",
    "x-forwarded-host": "example.org, inner",
    "x-forwarded-prefix": "/stac/",
  };
  const bases = async (api, headers, prefix = "") => {
    const { body } = await api.get(`${prefix}/search?limit=1`, headers);
    const hrefs = [linkOf(body, "self"), linkOf(body, "next"), linkOf(body.features[0], "self")].map(
      ({ href }) => href,
    );
    return [...new Set(hrefs.map((href) => href.replace(/\/(search|collections).*/, "")))];
  };

  test("the public URL, whatever the headers", async () => {
    expect(await bases(await serve({ publicUrl: "https://example.com/api/v1/" }), proxied)).toEqual([
      "https://example.com/api/v1",
    ]);
  });

  test("what a trusted proxy says, if that is a host", async () => {
    const api = await serve({ trustProxy: "loopback" });
    expect(await bases(api, proxied)).toEqual(["https://example.org/stac"]);
    expect(await bases(api, { forwarded: 'for=x;proto=https;host="example.org:8443", host=inner' })).toEqual([
      "https://example.org:8443",
    ]);
    expect(await bases(api, { "x-forwarded-host": 'a"><b', "x-forwarded-prefix": "//c" })).toEqual([
      api.base.replace("127.0.0.1", "localhost"),
    ]);
  });

  test("the server's own address when the proxy is not trusted", async () => {
    for (const trustProxy of [undefined, "192.0.2.1"]) {
      const api = await serve({ trustProxy });
      expect(await bases(api, proxied)).toEqual([api.base]);
    }
  });

  test("the path at which another application mounts it", async () => {
    const api = await serve({}, (app) => express().use(express.json()).use("/stac", app));
    expect(await bases(api, {}, "/stac")).toEqual([`${api.base}/stac`]);
    expect((await api.post("/stac/search", { ids: ["i1"] })).body.features).toHaveLength(1);
  });
});

test("metrics count requests by route, not by path", async () => {
  const api = await serve({});
  for (const id of ["i1", "i2"]) await api.get(`/collections/default/items/${id}`);
  await vi.waitFor(async () =>
    expect((await api.get("/metrics")).text).toContain(
      'swath_http_request_duration_seconds_count{method="GET",route="/collections/:collection/items/*id",status="200"} 2',
    ),
  );
});

test("closing finishes a request that is under way, and takes no more", async () => {
  let arrived;
  const hasArrived = new Promise((resolve) => {
    arrived = resolve;
  });
  const server = await listen(
    express()
      .use((_request, _response, next) => next(arrived()))
      .use(createApp(context.catalog)),
    0,
    "127.0.0.1",
  );
  const slow = httpRequest(`${server.url}/search`, { method: "POST" });
  slow.write('{"ids": ');
  await hasArrived;

  const closed = server.close();
  await expect(fetch(server.url)).rejects.toThrow();
  const [response] = await once(slow.end('["i1"]}'), "response");
  expect((await json(response)).features).toHaveLength(1);
  await closed;
});

test("answers that wait for a slow reader are not written over by later ones", async () => {
  const api = await serve();
  const letters = [..."abcdefghijklmnopqrst"];
  const large = (letter) =>
    item(letter, undefined, { words: letter.repeat(200_000) }, { collection: "large" });
  await load(context.catalog, letters.map(large));
  // In a pipeline, each answer is held until those before it have been sent.
  const socket = connect(new URL(api.base).port, "127.0.0.1").pause();
  const ids = [...letters, ...letters];
  const closing = (i) => (i === ids.length - 1 ? "Connection: close\r\n" : "");
  socket.write(ids.map((id, i) => `GET /search?ids=${id} HTTP/1.1\r\nHost: x\r\n${closing(i)}\r\n`).join(""));
  for (const id of letters) expect(await api.ids({ ids: [id] })).toEqual([id]);

  const words = (await text(socket)).match(/(?<="words": ")[^"]*/g);
  expect(words.map((word, i) => word === ids[i].repeat(200_000))).toEqual(ids.map(() => true));
});
