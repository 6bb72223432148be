import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { feature, featureCollection } from "../formats/support/read.ts";
import { useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { item, point, polygon, rectangle } from "../support/items.ts";

const api = useApi();
const upload = (body, query = "") =>
  api.post(`/areas?${query}`, body, { "content-type": "application/octet-stream" });

test("a KMZ comes back as a geometry that a search takes", async () => {
  await load(api.catalog, [item("here", rectangle(2, 48, 3, 49)), item("there", point(9, 9))]);
  const kml = "<kml><Placemark><Point><coordinates>2.5,48.5</coordinates></Point></Placemark></kml>";
  const { status, body } = await upload(zipSync({ "doc.kml": Buffer.from(kml) }));
  expect([status, body]).toEqual([200, point(2.5, 48.5)]);
  expect(await api.ids({ intersects: body })).toEqual(["here"]);
});

test("where, crs and swap_axes say how to read it", async () => {
  const places = featureCollection(
    feature(point(0, 500_000), { NAME: "a" }),
    feature(point(9, 9), { NAME: "b" }),
  );
  expect((await upload(places, "where=NAME=a&crs=EPSG:32633&swap_axes=true")).body).toEqual(point(15, 0));
});

test("a parameter is read as in a search: a wrong value is refused, and a wrong name warned of", async () => {
  const place = featureCollection(
    feature(point(1, 2), { NAME: "a, b" }),
    feature(point(9, 9), { NAME: "a" }),
  );
  expect((await upload(place, "where=NAME=a,+b&swap_axes=True&crs=")).body).toEqual(point(2, 1));
  expect((await upload(place, "swap_axes=1")).body.description).toMatch(/swap_axes .* true or false/);
  expect((await upload(place, "swap=true")).body["swath:warnings"]).toEqual([
    expect.stringContaining('"swap"'),
  ]);
});

test("warnings come with the geometry", async () => {
  const { body } = await upload(polygon([0, 0], [1, 1], [1, 0], [0, 1]));
  expect(body["swath:warnings"]).toEqual([expect.stringMatching(/crosses itself/)]);
});

test.each([
  ["nothing", "", /^site\.wkt: it is empty/],
  ["metres", "POINT (500000 5400000)", /^site\.wkt: .*metres/],
  ["a ring of one vertex", '{"type":"Polygon","coordinates":[1]}', /list of positions/],
  [
    "what expands past the limit",
    Buffer.concat([gzipSync("POINT ("), ...Array(200).fill(gzipSync(Buffer.alloc(1 << 20, " ")))]),
    /limit of 128 MiB/,
  ],
])("%s is the caller's mistake", async (_, content, cause) => {
  expect(await upload(content, "filename=site.wkt")).toMatchObject({
    status: 400,
    body: { description: expect.stringMatching(cause) },
  });
});
