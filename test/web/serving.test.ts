import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { createApp } from "../../src/index.ts";
import { useApi } from "../support/api.ts";

const api = useApi({ readToken: "read-secret", publicUrl: "https://example.org/stac" });
const get = (path, headers = {}) => fetch(api.base + path, { headers, redirect: "manual" });
const BROWSER = { accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8" };

test("a browser is led from the root to the map, and a client is not", async () => {
  const led = await get("/?bbox=1,2,3,4", BROWSER);
  expect(led.headers.get("location")).toBe("https://example.org/stac/map?bbox=1,2,3,4");
  expect((await get("/map/?a=b")).headers.get("location")).toBe("../map?a=b");

  const java = { accept: "text/html, image/gif, image/jpeg, */*; q=0.2", "user-agent": "Java/17" };
  for (const [path, headers] of [
    ["/", { accept: "*/*" }],
    ["/?f=json", BROWSER],
    ["/", java],
  ]) {
    const answer = await api.get(path, { ...headers, authorization: "Bearer read-secret" });
    expect(answer.body.type).toBe("Catalog");
    expect(answer.headers.get("vary")).toContain("Accept");
  }
});

test("the page and its files need no token, and hold none", async () => {
  const page = await get("/map");
  expect(page.headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self'; /);
  expect(await page.text()).not.toContain("secret");
  for (const name of readdirSync("dist/web").filter((name) => name !== "index.html")) {
    const file = await get(`/map/${name}`);
    expect([name, file.headers.get("content-encoding")]).toEqual([name, "gzip"]);
    expect((await file.text()) === readFileSync(`dist/web/${name}`, "utf8")).toBe(true);
    const again = { "if-none-match": file.headers.get("etag"), "cache-control": "max-age=0" };
    expect((await get(`/map/${name}`, again)).status).toBe(304);
  }
  expect((await get("/search")).status).toBe(401);
});

test("all of the page's scripts together are under 500 KB gzipped, and their licences come with them", () => {
  const scripts = readdirSync("dist/web").filter((name) => name.endsWith(".js"));
  const bytes = scripts.reduce((sum, name) => sum + gzipSync(readFileSync(`dist/web/${name}`)).length, 0);
  expect(scripts).toContain("page.js");
  expect(bytes).toBeLessThan(500_000);
  const licences = readFileSync("dist/web/licences.txt", "utf8");
  for (const name of ["Natural Earth", "maplibre-gl", "preact", "world-atlas"])
    expect(licences).toContain(name);
});

test.each([
  "https://example.org/style.json",
  "https://{s}.example.org/{z}/{x}/{y}.png",
  "file:///{z}/{x}/{y}",
])("the basemap %s is refused", (basemap) =>
  expect(() => createApp(api.catalog, { basemap })).toThrow("must be raster tiles on one host"),
);
