import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { FormatError } from "../../src/formats/format-error.ts";
import { readArea } from "../../src/formats/read-area.ts";
import { item } from "../support/items.ts";
import { read, useFiles } from "./support/read.ts";

const file = useFiles();
const MIB = 1 << 20;

/** Gzip members in a row are one stream, so a few kilobytes stand for any size. */
const expanding = (start, filler, mebibytes) =>
  Buffer.concat([gzipSync(start), ...Array(mebibytes).fill(gzipSync(Buffer.alloc(MIB, filler)))]);

function zipClaiming(size) {
  const zip = Buffer.from(zipSync({ "doc.kml": Buffer.from(`<kml>${" ".repeat(MIB)}</kml>`) }));
  zip.writeUInt32LE(size, zip.lastIndexOf("PK\x01\x02") + 24);
  return zip;
}

test.each([
  ["gzipped GeoJSON", () => expanding('{"type":', " ", 1000), /limit of 128 MiB/],
  ["gzipped KML", () => expanding("<kml>", " ", 1000), /limit of 64 MiB/],
  ["gzip inside a zip", () => zipSync({ "a.wkt.gz": expanding("POINT (", " ", 1000) }), /limit of 128 MiB/],
  ["a zip that admits its size", () => zipClaiming(2000 * MIB), /limit of 128 MiB/],
  ["a zip that hides its size", () => zipClaiming(100), /damaged/],
  ["XML entities", () => '<!DOCTYPE kml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><kml>&b;</kml>', /entities/],
  ["many XML elements", () => `<kml>${"<a/>".repeat(400_001)}</kml>`, /limit of 400000 XML elements/],
  ["deep XML", () => `<kml>${"<Folder>".repeat(100_000)}`, /limit of 200/],
  ["deep WKT", () => "GEOMETRYCOLLECTION(".repeat(100_000), /more than 32/],
  ["deep GeoJSON", () => `${'{"features":['.repeat(100_000)}${"]}".repeat(100_000)}`, /not GeoJSON/],
])("an area is refused for %s", async (_, make, cause) => {
  await expect(readArea(Buffer.from(make()))).rejects.toThrow(cause);
});

test.each([
  ["a zip", () => zipClaiming(2000 * MIB), /limit of 1024 MiB/],
  ["one endless line of JSON", () => expanding('{"id":"', "a", 1000), /limit of 128 MiB/],
  ["one endless row", () => expanding("id,date,lon,lat\n", "a", 1000), /limit of 128 MiB/],
  ["a workbook", () => zipSync({ "[Content_Types].xml": new Uint8Array(1) }), /save the sheet as CSV/],
])("images are refused for %s", async (_, make, cause) => {
  expect((await read(file("large", make()))).problems).toEqual([expect.stringMatching(cause)]);
});

test("what comes before the cut in a gzip file is kept", async () => {
  const lines = Array.from({ length: 2000 }, (_, i) => JSON.stringify(item(`image ${i}`)));
  const { items, problems } = await read(
    file("cut.ndjson.gz", gzipSync(lines.join("\n")).subarray(0, -1000)),
  );
  expect(items.length).toBeGreaterThan(1000);
  expect(problems).toEqual([expect.stringMatching(/cut short/)]);
});

test("a damaged area is read, or refused in words of ours", async () => {
  const samples = [
    '{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:3857"}},"features":[{"geometry":{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9],[0,0]]]}}]}',
    "SRID=32633;MULTIPOLYGON (((500000 0, 500100 0, 500100 100, 500000 0)), EMPTY)",
    "<kml><Placemark><MultiGeometry><LineString><coordinates>1,2 3,4</coordinates></LineString></MultiGeometry></Placemark></kml>",
    '<gpx><trk><trkseg><trkpt lat="1" lon="2"/><trkpt lat="3" lon="4"/></trkseg></trk></gpx>',
  ];
  const insertions = fc.constantFrom("", "null", "[]", "0", '"', "<", ",");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...samples),
      fc.nat(160),
      fc.nat(12),
      insertions,
      async (text, at, length, inserted) => {
        const outcome = await readArea(
          Buffer.from(text.slice(0, at) + inserted + text.slice(at + length)),
        ).catch((error) => error);
        if (outcome.geometry) return;
        expect(outcome).toBeInstanceOf(FormatError);
        expect(outcome.message).not.toMatch(/Cannot read|is not a function|is not iterable/);
      },
    ),
    { seed: 7, numRuns: 1000 },
  );
});
