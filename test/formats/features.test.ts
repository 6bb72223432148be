import { expect, test } from "vitest";
import { collection, item, point, rectangle } from "../support/items.ts";
import { describeGdal, gdal } from "./support/gdal.ts";
import { closeTo, feature, featureCollection, GIVEN_TIME, itemsOf, read, useFiles } from "./support/read.ts";

const file = useFiles();
const [a, b] = [item("a"), item("b")];
const scenes = featureCollection(
  feature(rectangle(14, 45, 14.01, 45.01), {
    scene_id: "a",
    acquired: "2021-03-04T05:06:07Z",
    cloudcover: 3.5,
    satellite: "S2A",
  }),
  feature(rectangle(15, 46, 15.01, 46.01), {
    scene_id: "b",
    acquired: "2021-03-05T05:06:07Z",
    cloudcover: 0.5,
    satellite: "S2B",
  }),
);
const FIRST_SCENE = {
  id: "a",
  bbox: closeTo([14, 45, 14.01, 45.01], 6),
  properties: { datetime: "2021-03-04T05:06:07Z", "eo:cloud_cover": 3.5, platform: "sentinel-2a" },
};

test.each([
  ["an ItemCollection", featureCollection(a, b)],
  ["an array", [a, b]],
  ["documents back to back", JSON.stringify(a, null, 2) + JSON.stringify(b, null, 2)],
  ["a text sequence", `\x1e${JSON.stringify(a)}\n\x1e${JSON.stringify(b)}\n`],
  ["a page a line", [a, b].map((one) => JSON.stringify(featureCollection(one))).join("\n")],
])("STAC Items pass unchanged from %s", async (_, content) => {
  expect(await itemsOf(file("items.json", content))).toEqual([a, b]);
});

test("an API's list of Collections is read", async () => {
  expect(await itemsOf(file("list.json", { collections: [collection("c")], links: [] }))).toEqual([
    collection("c"),
  ]);
});

test("plain features become Items, and keep their properties", async () => {
  const items = await itemsOf(file("scenes.geojson", scenes));
  expect(items).toMatchObject([FIRST_SCENE, { id: "b", properties: scenes.features[1].properties }]);
});

test("features with no time are one refusal, which --datetime settles", async () => {
  const path = file("grid.geojson", featureCollection(feature(point(1, 2)), feature(point(3, 4))));
  expect((await read(path)).problems).toEqual([expect.stringMatching(/no time.*--datetime/)]);
  expect(new Set((await itemsOf(path, GIVEN_TIME)).map(({ id }) => id)).size).toBe(2);
});

test("a feature with no geometry or a bad one is refused alone", async () => {
  const bad = [null, { type: "Circle" }, point("1", "2")].map((geometry) =>
    feature(geometry, { date: "2021-03-04" }),
  );
  const { items, problems } = await read(file("some.geojson", featureCollection(...bad, scenes.features[0])));
  expect(items).toMatchObject([FIRST_SCENE]);
  expect(problems).toEqual(
    [/no geometry/, /"Circle"/, /two numbers/].map((cause) => expect.stringMatching(cause)),
  );
});

describeGdal("a scene list that GDAL wrote", () => {
  test.each([
    ["utm.geojson", "-t_srs", "EPSG:32633"],
    ["lines.geojsonl"],
    ["utm.shp.zip", "-t_srs", "EPSG:32633"],
    ["loose.shp", "-t_srs", "EPSG:3035"],
    ["scenes.kml", "-f", "KML"],
    ["scenes.kmz", "-f", "LIBKML"],
    ["scenes.csv", "-lco", "GEOMETRY=AS_WKT"],
  ])("as %s", async (name, ...options) => {
    gdal("ogr2ogr", [...options, "-oo", "DATE_AS_STRING=YES", file(name), file("scenes.geojson", scenes)]);
    expect(await itemsOf(file(name))).toMatchObject([FIRST_SCENE, { id: "b" }]);
  });
});
