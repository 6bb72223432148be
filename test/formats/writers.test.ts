import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeGeoParquet } from "../../src/formats/write-geoparquet.ts";
import { TEXT_FORMATS, writeItems } from "../../src/formats/write-items.ts";
import { area } from "../../src/geo/index.ts";
import { collection, item, point, polygon, rectangle } from "../support/items.ts";
import { corpusPath, describeCorpus, readNdjson } from "../support/shared-files.ts";
import { describeGdal, gdalFeatures } from "./support/gdal.ts";
import { closeTo, itemsOf, read, useFiles } from "./support/read.ts";

const file = useFiles();
const texts = (documents) => documents.map((document) => JSON.stringify(document));
const write = (format, items) => text(Readable.from(writeItems(format, texts(items))));
const parquet = (items, collections = []) => buffer(writeGeoParquet(texts(items), texts(collections)));

const AWKWARD = 'a "b", <c> & é;\n]]> 🛰';
const images = [
  item("square", rectangle(2, 48, 3, 49), { note: AWKWARD, "eo:cloud_cover": 1.5 }),
  item("uncut", polygon([179, -17], [-179, -17.5], [-179, -16], [179, -16.5])),
  item("cap", polygon([0, 80], [120, 81], [-120, 82])),
  item("curved", rectangle(0, 50, 40, 60), { "swath:edges": "geodesic" }),
  item("mixed", { type: "GeometryCollection", geometries: [point(1, 2), rectangle(0, 0, 1, 1)] }),
];

describeGdal("GDAL", () => {
  test.each(["geojson", "csv", "kml"])("reads the ids, properties and ground of our %s", async (format) => {
    const features = gdalFeatures(file(`out.${format}`, await write(format, images)));
    expect(features.map(({ id, properties }) => id ?? properties.id ?? properties.Name)).toEqual(
      images.map(({ id }) => id),
    );
    expect(features[0].properties.note).toBe(AWKWARD);
    if (format === "geojson")
      return expect(features.map(({ geometry }) => geometry)).toEqual(images.map(({ geometry }) => geometry));
    // What is drawn must be right for a reader that knows nothing of the antimeridian, or of curved edges.
    const shares = features.map(
      ({ geometry }, i) =>
        area(geometry, { antimeridian: "literal" }) /
        area(images[i].geometry, { edges: images[i].properties["swath:edges"] }),
    );
    expect(shares).toEqual(closeTo([1, 1, 1, 1, 1], 4));
  });

  test.each(["geojson", "csv"])("opens our %s of no images", async (format) => {
    expect(gdalFeatures(file(`none.${format}`, await write(format, [])))).toEqual([]);
  });
});

test.each(TEXT_FORMATS)("%s can be loaded again", async (format) => {
  const { id, geometry, properties } = images[0];
  const items = await itemsOf(file(`again.${format}`, await write(format, images)));
  expect(items).toHaveLength(images.length);
  expect(items[0]).toMatchObject({
    id,
    geometry,
    properties: { datetime: properties.datetime, "eo:cloud_cover": 1.5 },
  });
});

describe("CSV", () => {
  test("holds no cell that a spreadsheet would run, and loses nothing by it", async () => {
    const formulas = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "'=1"];
    const items = formulas.map((id) => item(id, point(-1, -2), { "=name": id, below: -5 }));
    const csv = await write("csv", items);
    expect(csv.split(/,|\r\n/).filter((cell) => /^"?\s*[=+\-@]/.test(cell))).toEqual(
      formulas.map(() => "-5"),
    );
    expect(await itemsOf(file("guarded.csv", csv))).toMatchObject(
      items.map(({ id, properties }) => ({ id, properties })),
    );
  });

  test("keeps a property that first comes after the columns are settled", async () => {
    const items = Array.from({ length: 1001 }, (_, i) =>
      item(`image ${i}`, point(1, 2), i === 1000 ? { late: [1] } : {}),
    );
    expect((await itemsOf(file("late.csv", await write("csv", items)))).at(-1).properties.late).toEqual([1]);
  });
});

describe("stac-geoparquet", () => {
  const again = async (items, collections = []) =>
    itemsOf(file("again.parquet", await parquet(items, collections)));

  test("gives back Collections, geometries, microseconds and assets", async () => {
    const items = [
      ...images,
      item("nowhere", null, {
        datetime: null,
        start_datetime: "1969-12-31T23:59:59.000001Z",
        end_datetime: "2020-01-01T00:00:00.123456Z",
      }),
      item(
        "high",
        { type: "Point", coordinates: [1, 2, 3] },
        { id: 5 },
        { bbox: [1, 2, 3, 1, 2, 3], extra: true, assets: { a: { href: "a.tif" } } },
      ),
    ];
    expect(await again(items, [collection("c")])).toEqual([collection("c"), ...items]);
    expect(await again([])).toEqual([]);
  });

  test("gives back properties of any mixture of types", async () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(
          fc.boolean(),
          fc.integer(),
          fc.constantFrom(0.5, 1e300, 2 ** 60),
          fc.string({ unit: "grapheme" }),
        ),
        fc.array(tie("value"), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom("a", "b.c", "list"), tie("value"), { noNullPrototype: true }),
      ),
    }));
    const properties = fc.dictionary(fc.constantFrom("a", "b:c", "type", "assets", "created"), value);
    await fc.assert(
      fc.asyncProperty(fc.array(properties, { minLength: 1, maxLength: 4 }), async (all) => {
        const items = all.map((own, i) => item(`image ${i}`, point(1, 2), own));
        expect(await again(items)).toEqual(items);
      }),
      { seed: 7, numRuns: 150 },
    );
  });

  test("is refused if cut short", async () => {
    const { problems } = await read(file("cut.parquet", (await parquet(images)).subarray(0, -100)));
    expect(problems).toEqual([expect.stringMatching(/cut short or damaged/)]);
  });

  describeCorpus("from other writers", () => {
    test.each([
      ["100-sentinel-2-items.parquet", 100, "rustac-sentinel2"],
      ["iceye.parquet", 374, "iceye"],
    ])("%s gives the %i items that another reader found", async (name, count, reference) => {
      const expected = new Map(
        readNdjson(corpusPath("stac", `${reference}.ndjson.gz`)).map((one) => [one.id, one]),
      );
      const items = await itemsOf(corpusPath("geoparquet", name));
      expect(items).toHaveLength(count);
      for (const { id, geometry, properties, assets } of items) {
        const other = expected.get(id);
        expect([geometry, Date.parse(properties.datetime)]).toEqual([
          other.geometry,
          Date.parse(other.properties.datetime),
        ]);
        expect(Object.keys(properties).sort()).toEqual(Object.keys(other.properties).sort());
        expect(Object.keys(assets).sort()).toEqual(Object.keys(other.assets).sort());
      }
    });
  });
});
