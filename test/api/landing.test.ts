import { beforeAll, expect, test } from "vitest";
import { createApp } from "../../src/api/app.ts";
import { linkOf, useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { collection, item } from "../support/items.ts";
import { describeCorpus } from "../support/shared-files.ts";
import { stacValidator } from "../support/stac-schemas.ts";

const api = useApi();
beforeAll(async () => {
  await load(api.catalog, [
    collection("c"),
    item("i", undefined, {}, { collection: "c" }),
    item("newer", undefined, {}, { stac_version: "1.1.0" }),
  ]);
  await api.sql("INSERT INTO ImageDescr VALUES (1, 0, 179, -179, 'by hand')");
});

test("every link on the landing page answers in the type that it states", async () => {
  const { body } = await api.get("/");
  expect(linkOf(body, "data").href).toBe(`${api.base}/collections`);
  expect(body.links.filter(({ rel }) => rel === "search").map(({ method }) => method)).toEqual([
    "GET",
    "POST",
  ]);
  expect(linkOf(body, "service-doc").type).toBe("text/html");
  for (const link of body.links) {
    const { status, headers } = await api.follow(link);
    expect([link.rel, status, headers.get("content-type").replace("; charset=utf-8", "")]).toEqual([
      link.rel,
      200,
      link.type,
    ]);
  }
});

test("the landing page and /conformance list the same classes", async () => {
  const { conformsTo } = (await api.get("/")).body;
  expect((await api.get("/conformance")).body).toEqual({ conformsTo });
  for (const name of [
    "core",
    "item-search",
    "item-search#filter",
    "ogcapi-features/extensions/transaction",
  ]) {
    expect(conformsTo).toContain(`https://api.stacspec.org/v1.0.0/${name}`);
  }
});

test("every operation in the OpenAPI document has a route", async () => {
  const { paths, servers } = (await api.get("/api")).body;
  expect(servers).toEqual([{ url: api.base }]);
  for (const [path, operations] of Object.entries(paths)) {
    for (const method of Object.keys(operations)) {
      const { text } = await api.write(method.toUpperCase(), path.replace(/\{\w+\}/g, "none"));
      expect(text, `${method} ${path}`).not.toContain("There is nothing to");
    }
  }
  expect((await api.get("/elsewhere")).body).toEqual({
    code: "NotFound",
    description: expect.stringContaining("There is nothing to"),
  });
});

test("every route but the map's is in the OpenAPI document", async () => {
  const paths = Object.entries((await api.get("/api")).body.paths);
  const routes = createApp(api.catalog).router.stack.filter(
    ({ route }) => route && !/^\/map/.test(route.path),
  );
  expect(routes.length).toBeGreaterThan(10);
  const missing = routes.flatMap((layer) =>
    Object.keys(layer.route.methods)
      .filter((method) => !paths.some(([path, operations]) => layer.match(path) && method in operations))
      .map((method) => `${method} ${layer.route.path}`),
  );
  expect(missing).toEqual([]);
});

describeCorpus("the STAC schemas", () => {
  test("hold for the landing page, collections and items", async () => {
    const faultsOf = stacValidator();
    const documents = [
      (await api.get("/")).body,
      ...(await api.get("/collections")).body.collections,
      ...(await api.get("/search")).body.features,
    ];
    expect(documents).toHaveLength(6);
    for (const document of documents) expect(faultsOf(document), document.id).toEqual([]);
    expect(faultsOf({ ...documents.at(-1), links: undefined })).not.toEqual([]);
  });
});
