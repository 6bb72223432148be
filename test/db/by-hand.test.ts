import { beforeEach, describe, expect, test } from "vitest";
import { useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { item, polygon, rectangle } from "../support/items.ts";

const api = useApi();
const { sql } = api;
const found = async (bbox) => (await api.get(`/search?bbox=${bbox}`)).body.features;
const footprints = async () => (await sql("SELECT geojson FROM Footprints")).map(({ geojson }) => geojson);

beforeEach(() => sql("DELETE FROM ImageDescr"));

describe("a row inserted with the paper's five columns", () => {
  beforeEach(() =>
    sql("INSERT INTO ImageDescr (lat_n, lat_s, lon_w, lon_e, descr) VALUES (-15, -20, 178, -178, 'Fiji')"),
  );

  test("is a whole STAC Item in the collection default", async () => {
    const [image] = await found("-179,-17,-179,-17");
    expect(image).toMatchObject({
      type: "Feature",
      stac_version: "1.0.0",
      collection: "default",
      bbox: [178, -20, -178, -15],
      geometry: { type: "MultiPolygon" },
      properties: { description: "Fiji", datetime: expect.stringMatching(/^\d{4}-.*Z$/) },
      assets: {},
    });
    expect(await found("0,-17,1,-16")).toEqual([]);
    expect((await api.get(`/collections/default/items/${image.id}`)).body).toEqual(image);
    expect((await api.get("/collections/default")).body.extent.spatial.bbox).toEqual([[178, -20, -178, -15]]);
    expect(await footprints()).toEqual([
      {
        type: "MultiPolygon",
        coordinates: [rectangle(178, -20, 180, -15), rectangle(-180, -20, -178, -15)].map(
          ({ coordinates }) => coordinates,
        ),
      },
    ]);
  });

  test("moves with an UPDATE and goes with a DELETE", async () => {
    await sql("UPDATE ImageDescr SET lon_w = 0, lon_e = 1, descr = 'moved'");
    expect(await found("178,-20,-178,-15")).toEqual([]);
    expect(await found("0,-17,1,-16")).toMatchObject([{ properties: { description: "moved" } }]);
    await sql("DELETE FROM ImageDescr");
    expect(await found("-180,-90,180,90")).toEqual([]);
  });

  test("stays where it is when the API changes it, however wide", async () => {
    const [{ id }] = await sql("UPDATE ImageDescr SET lon_w = -170, lon_e = 170 RETURNING id");
    expect(
      (await api.write("PATCH", `/collections/default/items/${id}`, { properties: { gsd: 5 } })).status,
    ).toBe(204);
    expect(await found("0,-17,1,-16")).toMatchObject([{ properties: { description: "Fiji", gsd: 5 } }]);
  });
});

describe("an UPDATE of an image that was ingested", () => {
  const triangle = polygon([0, 0], [10, 0], [0, 10]);
  beforeEach(() => load(api.catalog, [item("image", triangle, { title: "Title" })]));

  test("to its box makes the box its footprint", async () => {
    expect(await footprints()).toEqual([triangle]);
    expect(await found("8,8,9,9")).toEqual([]);
    await sql("UPDATE ImageDescr SET lat_n = 20");
    expect(await found("8,8,9,9")).toMatchObject([
      { bbox: [0, 0, 10, 20], geometry: rectangle(0, 0, 10, 20) },
    ]);
    expect(await footprints()).toEqual([rectangle(0, 0, 10, 20)]);
  });

  test("to its other columns shows in its properties", async () => {
    expect(await sql("SELECT descr FROM ImageDescr")).toEqual([{ descr: "Title" }]);
    await sql(
      `UPDATE ImageDescr SET descr = 'Told', datetime = '2021-05-05 05:05:05.000005Z', properties = properties || '{"gsd": 3}'`,
    );
    const [image] = await found("1,1,2,2");
    expect(image.properties).toEqual({
      title: "Title",
      description: "Told",
      datetime: "2021-05-05T05:05:05.000005Z",
      gsd: 3,
    });
    expect(image.geometry).toEqual(triangle);
  });
});

test.each([
  ["0, 10, 0, 1", "latitudes_in_order_within_90"],
  ["91, 10, 0, 1", "latitudes_in_order_within_90"],
  ["'NaN', 10, 0, 1", "latitudes_in_order_within_90"],
  ["10, 0, 0, 181", "longitudes_within_180"],
  ["10, 0, 'NaN', 1", "longitudes_within_180"],
  ["10, 0, NULL, 1", "box_has_four_sides"],
  ["NULL, NULL, NULL, NULL", "box_has_four_sides"],
])("the impossible box %s is stopped", async (sides, constraint) => {
  await expect(sql(`INSERT INTO ImageDescr VALUES (${sides}, 'x')`)).rejects.toThrow(constraint);
});

test("images_in_box says what is wrong with its arguments", async () => {
  await expect(sql("SELECT * FROM images_in_box(0, 10, 1, 5)")).rejects.toMatchObject({
    hint: expect.stringContaining("south first"),
  });
});

test("every table, view and function carries a comment", async () => {
  const described = await sql(`
    SELECT relname AS name, obj_description(oid, 'pg_class') AS comment FROM pg_class
    WHERE relnamespace = current_schema()::regnamespace AND relkind IN ('r', 'v') AND relname NOT LIKE 'citus%'
    UNION ALL
    SELECT proname, obj_description(oid, 'pg_proc') FROM pg_proc WHERE pronamespace = current_schema()::regnamespace`);
  expect(described.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["imagedescr", "timestamps", "q_lon_intersect"]),
  );
  expect(described.filter(({ comment }) => !comment)).toEqual([]);
});
