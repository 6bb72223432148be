import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { decodeTextStream } from "../../src/formats/input/decode-text.ts";
import { readAreaFile } from "../../src/formats/read-area.ts";
import { item, point } from "../support/items.ts";
import { feature, featureCollection, itemsOf, read, useFiles } from "./support/read.ts";

const file = useFiles();
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAVED = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text}`),
  "UTF-16 with no mark": utf16,
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "Windows-1252": (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "blank lines": (text) => `\n \n${text.replaceAll("\n", "\n\n")}`,
  gzip: (text) => gzipSync(text),
  zip: (text) => zipSync({ "folder/data": Buffer.from(text), "__MACOSX/folder/._data": new Uint8Array(9) }),
};

const NAME = "Zürich €";
const ROWS = [
  ["id", "date", "west", "south", "east", "north", "cloud cover", "name", "size"],
  ["a", "2021-03-04", "-8.125", "47.25", "8.5", "47.5", "12.5", NAME, "1234.5"],
  ["b", "2021-11-23", "179.5", "-17", "-179.25", "-16.5", "0", "Fiji", "12"],
];
const joined = (rows, delimiter = ",") => rows.map((cells) => `${cells.join(delimiter)}\n`).join("");
const cells = (change) => ROWS.map((row, index) => (index === 0 ? row : row.map(change)));
const dates = (spelling) => joined(ROWS).replace(/(\d{4})-(\d\d)-(\d\d)/g, spelling);
const withComma = (cell) => cell.replace(".", ",");

const stac = item("a", point(8.5, 47.25), { name: NAME });
const IMAGES = {
  CSV: joined(ROWS),
  "STAC JSON": `${JSON.stringify(stac, null, 2)}\n`,
  "STAC NDJSON": `${JSON.stringify(stac)}\n${JSON.stringify({ ...stac, id: "b" })}\n`,
  GeoJSON: `${JSON.stringify(featureCollection(feature(stac.geometry, { name: NAME, date: "2021-03-04" })), null, 1)}\n`,
};
const AREAS = {
  GeoJSON: IMAGES.GeoJSON,
  KML: `<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n<Placemark><name>${NAME}</name>\n<Point><coordinates>\n8.5,47.25\n</coordinates></Point></Placemark></kml>\n`,
  GPX: `<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1">\n<wpt lat="47.25" lon="8.5"><name>${NAME}</name></wpt>\n</gpx>\n`,
  WKT: "POINT (8.5\n47.25)\n",
};

describe.each(Object.keys(SAVED))("saved with %s", (way) => {
  test.each(Object.keys(IMAGES))("%s gives the same images", async (format) => {
    const items = await itemsOf(file("saved", SAVED[way](IMAGES[format])));
    expect(items[0].properties.name).toBe(NAME);
    expect(items).toEqual(await itemsOf(file("clean", IMAGES[format])));
  });

  test.each(Object.keys(AREAS))("%s gives the same area", async (format) => {
    const where = format === "WKT" ? [] : [`name=${NAME}`];
    expect((await readAreaFile(file("area", SAVED[way](AREAS[format])), { where })).geometry).toEqual(
      stac.geometry,
    );
  });
});

test.each(
  Object.entries({
    semicolons: joined(ROWS, ";"),
    tabs: joined(ROWS, "\t"),
    "a sep= line": `sep=;\n${joined(ROWS, ";")}`,
    "decimal commas": joined(cells(withComma), ";"),
    "quoted decimal commas": joined(cells((cell) => `"${withComma(cell)}"`)),
    "grouped digits": joined(cells(withComma), ";").replace("1234", "1.234"),
    "typeset minus signs": joined(cells((cell) => cell.replace(/^-/, "−"))),
    "a percent sign": joined(ROWS).replace("12.5", "12.5 %"),
    "padded headers in capitals": joined([
      ROWS[0].map((name) => ` ${name.toUpperCase()}\u00a0`),
      ...ROWS.slice(1),
    ]),
    "blanks after commas": joined(ROWS, ", "),
    "a title": `Scenes of 2021, by date,,,\n"Made by: Anna; north office"\n,,,\n${joined(ROWS)}`,
    "empty rows and columns": `${joined(ROWS).replaceAll("\n", ",,\n,,,,,,,,,,\n")}`,
    "the header again": joined([ROWS[0], ROWS[1], ROWS[0], ROWS[2]]),
    comments: `# an export\n${joined(ROWS)}# the end\n`,
    "the day first": dates("$3/$2/$1"),
    "the month first": dates("$2/$3/$1"),
    "dotted dates": dates("$3.$2.$1"),
    "compact dates": dates("$1$2$3"),
  }),
)("a table with %s gives the same images", async (_, text) => {
  const items = await itemsOf(file("saved.csv", text));
  expect(items[0]).toMatchObject({
    bbox: [-8.125, 47.25, 8.5, 47.5],
    properties: { datetime: "2021-03-04T00:00:00Z", "eo:cloud_cover": 12.5, size: 1234.5 },
  });
  expect(items).toEqual(await itemsOf(file("clean.csv", IMAGES.CSV)));
});

test("another code page is warned of, and --encoding reads it", async () => {
  const path = file("cyrillic.csv", Buffer.from(joined(ROWS).replace(NAME, "\xd0\xe8\xe3\xe0"), "latin1"));
  expect((await read(path)).warnings).toEqual(["encoding-guessed"]);
  expect((await itemsOf(path, { encoding: "windows-1251" }))[0].properties.name).toBe("Рига");
});

test("text is the same wherever its stream is cut", async () => {
  const lines = fc.array(fc.string({ unit: fc.constantFrom(..."a,é€漢🛰") }), { minLength: 1 });
  const choices = [
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom("utf8", "utf16le"),
    fc.integer({ min: 1, max: 7 }),
  ];
  await fc.assert(
    fc.asyncProperty(lines, ...choices, async (lines, lineEnd, encoding, size) => {
      const bytes = Buffer.from(`\ufeff${lines.join(lineEnd)}`, encoding);
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      let text = "";
      for await (const piece of decodeTextStream(bytes, chunks)) text += piece;
      expect(text).toBe(lines.join("\n"));
    }),
    { seed: 7 },
  );
});
