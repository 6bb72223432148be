import { beforeAll, describe, expect, test } from "vitest";
import { linkOf, useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { collection, item, point, rectangle } from "../support/items.ts";

const api = useApi();
const extentOf = async (id) => {
  const { spatial, temporal } = (await api.get(`/collections/${id}`)).body.extent;
  return [spatial.bbox[0], temporal.interval[0]];
};

test.each([
  ["0.9.0", "1.0.0"],
  ["1.0.0-beta.2", "1.0.0"],
  [undefined, "1.0.0"],
  ["1.0.0-rc.1", "1.0.0-rc.1"],
  ["1.1.0", "1.1.0"],
])("a collection of STAC %s is served as %s, which allows its type", async (given, served) => {
  await load(api.catalog, [collection("old", { stac_version: given, type: undefined, extent: {} })]);
  expect((await api.get("/collections/old")).body).toMatchObject({
    type: "Collection",
    stac_version: served,
  });
  await api.write("DELETE", "/collections/old");
});

describe("collection search", () => {
  const declared = {
    spatial: { bbox: [[-10, 40, 10, 60]] },
    temporal: { interval: [["2010-01-01T00:00:00Z", null]] },
  };
  beforeAll(() =>
    load(api.catalog, [
      collection("europe", {
        extent: declared,
        title: "Earth Observation",
        links: [
          { rel: "self", href: "https://example.org/old" },
          { rel: "child", href: "./2020/catalog.json" },
          { rel: "license", href: "https://example.org/terms" },
        ],
      }),
      collection("fiji", { keywords: ["Pacific"] }),
      item("a", rectangle(178, -18, 179, -17), { datetime: "2001-01-01T00:00:00Z" }, { collection: "fiji" }),
      item("b", point(100, 0), {}, { collection: "no/document" }),
    ]),
  );
  const ids = async (query) => (await api.get(`/collections?${query}`)).body.collections.map(({ id }) => id);

  test.each([
    ["", ["europe", "fiji", "no/document"]],
    ["bbox=170,-20,-170,0", ["fiji"]],
    ["bbox=0,45,1,46", ["europe"]],
    ["datetime=2015-01-01T00:00:00Z/..", ["europe", "no/document"]],
    ["q=earth%20obs,PACIFIC", ["europe", "fiji"]],
    ["q=%22earth%20obs%22,%20", ["europe"]],
    ["q=pacific&datetime=2015-01-01T00:00:00Z", []],
  ])("?%s", async (query, expected) => {
    expect(await ids(query)).toEqual(expected);
  });

  test("pages both ways", async () => {
    const first = (await api.get("/collections?limit=2")).body;
    const second = (await api.follow(linkOf(first, "next"))).body;
    expect(second).toMatchObject({
      collections: [{ id: "no/document" }],
      numberMatched: 3,
      numberReturned: 1,
    });
    expect(linkOf(second, "next")).toBeUndefined();
    expect((await api.follow(linkOf(second, "prev"))).body.collections).toEqual(first.collections);
  });

  test("a collection known only by its images has what QGIS needs, and links that lead somewhere", async () => {
    const { body } = await api.get("/collections/no%2Fdocument");
    expect(body).toMatchObject({
      type: "Collection",
      description: expect.stringMatching(/./),
      license: "other",
    });
    expect(await extentOf("no%2Fdocument")).toEqual([
      [100, 0, 100, 0],
      ["2020-01-01T00:00:00Z", "2020-01-01T00:00:00Z"],
    ]);
    for (const link of body.links) {
      const { status, headers } = await api.follow(link);
      expect([link.rel, status, headers.get("content-type")]).toEqual([link.rel, 200, link.type]);
    }
  });

  test("links that placed a collection elsewhere are replaced, and the others kept", async () => {
    const hrefs = (await api.get("/collections/europe")).body.links.map(({ href }) => href);
    expect(hrefs.filter((href) => !href.startsWith(api.base))).toEqual(["https://example.org/terms"]);
  });
});

describe("an extent", () => {
  test("follows its images, also across the antimeridian", async () => {
    await api.write("POST", "/collections", collection("moving"));
    await api.write("POST", "/collections/moving/items", item("east", rectangle(170, 0, 175, 1)));
    const span = {
      datetime: null,
      start_datetime: "2019-01-01T00:00:00Z",
      end_datetime: "2022-01-01T00:00:00Z",
    };
    await api.write(
      "POST",
      "/collections/moving/items",
      item("west", rectangle(-175.1, -5, -170.3, 0), span),
    );
    expect(await extentOf("moving")).toEqual([
      [170, -5, -170.3, 1],
      [span.start_datetime, span.end_datetime],
    ]);
    await api.write("DELETE", "/collections/moving/items/west");
    expect((await extentOf("moving"))[0]).toEqual([170, 0, 175, 1]);
  });

  test("of a large collection holds its oldest images too", async () => {
    const recent = Array.from({ length: 5100 }, (_, i) =>
      item(`i${i}`, point(179, 0), {}, { collection: "large" }),
    );
    await load(api.catalog, [
      item(
        "old",
        rectangle(179.5, -9, 185, 0),
        { datetime: "1999-01-01T00:00:00Z" },
        { collection: "large" },
      ),
      ...recent,
    ]);
    expect(await extentOf("large")).toEqual([
      [179, -9, -175, 0],
      ["1999-01-01T00:00:00Z", "2020-01-01T00:00:00Z"],
    ]);
  });
});

test("a collection is created, replaced, patched and deleted with its images", async () => {
  const created = await api.write("POST", "/collections", collection("a b"));
  expect([created.status, created.headers.get("location")]).toEqual([201, `${api.base}/collections/a%20b`]);
  expect((await api.write("POST", "/collections", collection("a b"))).status).toBe(409);

  const asRead = { "if-match": created.headers.get("etag") };
  expect(
    (await api.write("PUT", "/collections/a b", collection("a b", { title: "Title" }), asRead)).status,
  ).toBe(204);
  expect((await api.write("PATCH", "/collections/a b", { license: "MIT" }, asRead)).status).toBe(412);
  expect((await api.write("PATCH", "/collections/a b", { license: "MIT" })).status).toBe(204);
  expect((await api.write("PATCH", "/collections/a b", { id: "other" })).status).toBe(400);
  expect((await api.write("PATCH", "/collections/a b", { "swath:edges": "curvy" })).status).toBe(400);
  expect((await api.get("/collections/a b")).body).toMatchObject({ title: "Title", license: "MIT" });

  await api.write("POST", "/collections/a b/items", item("inside"));
  expect((await api.write("DELETE", "/collections/a b")).status).toBe(204);
  expect(await api.ids({ ids: ["inside"] })).toEqual([]);
  for (const path of ["", "/items", "/queryables", "/aggregate"])
    expect((await api.get(`/collections/a b${path}`)).status).toBe(404);
  expect((await api.write("PUT", "/collections/a b", collection("a b"))).status).toBe(404);
});
