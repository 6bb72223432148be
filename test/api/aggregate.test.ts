import { beforeAll, expect, test } from "vitest";
import { useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { item, point, polygon, rectangle } from "../support/items.ts";

const api = useApi({}, { limits: { buckets: 4 } });
beforeAll(() =>
  load(api.catalog, [
    item(
      "a",
      rectangle(179, 1, 183, 2),
      {
        datetime: "2020-01-31T23:59:59Z",
        "eo:cloud_cover": 100,
        platform: "p",
        seen: "2020-01-01T00:00:00Z",
      },
      { collection: "one" },
    ),
    item(
      "b",
      point(1, 1),
      { datetime: "2020-02-01T00:00:00Z", "eo:cloud_cover": 5, platform: "p" },
      { collection: "one" },
    ),
    item(
      "c",
      polygon([0, 0], [8, 0], [0, 8]),
      { datetime: "2020-02-02T00:00:00Z", "eo:cloud_cover": "n/a", platform: "q" },
      { collection: "two" },
    ),
    item("d", null, { datetime: "2021-01-01T00:00:00Z", tags: ["x"] }, { collection: "one" }),
    item("e", point(180, 90), { datetime: "2021-01-01T00:00:00Z" }, { collection: "one" }),
  ]),
);

async function aggregation(query, scope = "") {
  const [{ value, buckets, overflow }] = (await api.get(`${scope}/aggregate?${query}`)).body.aggregations;
  return buckets ? [...buckets.map(({ key, frequency }) => `${key}: ${frequency}`), overflow] : value;
}

test.each([
  ["", 5],
  ["bbox=6,6,7,7", 0],
  ["bbox=0,0,2,2", 2],
  ["bbox=170,0,-170,5", 1],
  ["filter=platform='p'&estimate=true", 2],
  ["aggregations=datetime_min&collections=two", "2020-02-02T00:00:00Z"],
  ["aggregations=datetime_max&bbox=6,6,7,7", null],
  ["aggregations=collection_frequency", ["one: 4", "two: 1", 0]],
  [
    "aggregations=datetime_frequency",
    ["2020-01-01T00:00:00Z: 1", "2020-02-01T00:00:00Z: 2", "2021-01-01T00:00:00Z: 2", 0],
  ],
  [
    "aggregations=datetime_frequency&datetime_frequency_interval=year&bbox=0,0,2,2",
    ["2020-01-01T00:00:00Z: 2", 0],
  ],
  ["aggregations=platform_frequency", ["p: 2", "q: 1", 2]],
  ["aggregations=cloud_cover_frequency", ["0-10: 1", "90-100: 1", 3]],
  [
    "aggregations=grid_frequency&grid_degrees=10",
    ["-180,0,-170,10: 1", "0,0,10,10: 2", "170,80,180,90: 1", 1],
  ],
])("?%s", async (query, expected) => {
  expect(await aggregation(query)).toEqual(expected);
});

test("a collection's own route counts it alone, and each advertised aggregation can be had", async () => {
  expect(await aggregation("", "/collections/two")).toBe(1);
  const names = (await api.get("/aggregations")).body.aggregations.map(({ name }) => name);
  const answers = [
    await api.post("/aggregate", { aggregations: names }),
    await api.get(`/aggregate?aggregations=${names}`),
    await api.get(`/aggregate?aggregations=${encodeURIComponent(names.toReversed().join(", "))}`),
    await api.get(`/aggregate?${names.map((name) => `aggregations=${name}`).join("&")}`),
  ];
  expect(answers.map(({ body }) => body.aggregations.map(({ name }) => name))).toEqual([
    names,
    names,
    names.toReversed(),
    names,
  ]);
});

test("a count by a property that no match has comes with a warning", async () => {
  const warnings = async (query) =>
    (await api.get(`/aggregate?aggregations=${query}`)).body["swath:warnings"];
  expect(await warnings("platform_frequency,platfrom_frequency")).toEqual([
    expect.stringContaining("platfrom"),
  ]);
  expect(await warnings("platform_frequency&bbox=6,6,7,7")).toBeUndefined();
});

test.each([
  ["aggregations=mean", /no aggregation "mean"/],
  ["aggregations=id_frequency", /limit of 4 buckets/],
  ["aggregations=grid_frequency&grid_degrees=0", /grid_degrees/],
])("?%s is refused", async (query, description) => {
  expect(await api.get(`/aggregate?${query}`)).toMatchObject({
    status: 400,
    body: { description: expect.stringMatching(description) },
  });
});

test("queryables are learned from the images", async () => {
  const { body, headers } = await api.get("/queryables");
  expect(headers.get("content-type")).toBe("application/schema+json");
  expect(body).toMatchObject({
    $id: `${api.base}/queryables`,
    $schema: "https://json-schema.org/draft/2019-09/schema",
  });
  expect(body.properties).toMatchObject({
    "eo:cloud_cover": { type: ["number", "string"] },
    platform: { type: "string" },
    seen: { type: "string", format: "date-time" },
    tags: { type: "array" },
  });
  const ofTwo = (await api.get("/collections/two/queryables")).body.properties;
  expect(Object.keys(ofTwo)).toEqual([
    "id",
    "collection",
    "geometry",
    "datetime",
    "eo:cloud_cover",
    "platform",
  ]);
});
