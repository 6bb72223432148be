import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { prepareArea } from "../../src/geo/prepared-area.ts";
import { readShape } from "../../src/geo/read-shape.ts";
import { corpusPath, describeCorpus } from "../support/shared-files.ts";
import { describeGdal, gdal, gdalLonLat } from "./support/gdal.ts";
import { closeTo, GIVEN_TIME, itemsOf, read, useFiles } from "./support/read.ts";

const file = useFiles();
const SIZE = 1000;
const STEPS = 40;

function create(name, ...options) {
  gdal("gdal_create", ["-outsize", SIZE, SIZE, "-co", "SPARSE_OK=TRUE", ...options, file(name)]);
  return file(name);
}

const placed = (crs, ...corners) => ["-a_srs", crs, "-a_ullr", ...corners];
const IN_UTM = placed("EPSG:32633", 400e3, 5000e3, 430e3, 4970e3);

/** Pixel coordinates all round an image, this many pixels inside its border. */
function border(width, height, inset) {
  return Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS).flatMap((share) => {
    const [x, y] = [width, height].map((side) => inset + share * (side - 2 * inset));
    return [
      [x, inset],
      [x, height - inset],
      [inset, y],
      [width - inset, y],
    ];
  });
}

/** Ground half a pixel inside the border, and all over the image, is in the outline; half a pixel outside is not. */
async function expectGdalsOutline(path, { isGlobal = false, placedLike = path } = {}) {
  const [{ geometry, properties }] = await itemsOf(path, GIVEN_TIME);
  const [height, width] = properties["proj:shape"];
  const inside = [0.5, Math.min(width, height) / 10, Math.min(width, height) / 2.1].flatMap((inset) =>
    border(width, height, inset),
  );
  const spots = gdalLonLat([placedLike], [...inside, ...(isGlobal ? [] : border(width, height, -0.5))]);
  const outline = prepareArea(readShape(geometry));
  const isWrong = (spot, index) =>
    spot && outline.intersects(readShape({ type: "Point", coordinates: spot })) !== index < inside.length;
  expect(spots.filter(Boolean).length).toBeGreaterThan(STEPS);
  expect(spots.filter(isWrong)).toEqual([]);
  expect(readShape(geometry).warnings).toEqual([]);
}

const SINUSOIDAL = "+proj=sinu +R=6371007.181";
const PLACEMENTS = {
  UTM: IN_UTM,
  "UTM, south up": placed("EPSG:32633", 400e3, 4970e3, 430e3, 5000e3),
  "UTM across the antimeridian": placed("EPSG:32701", 100e3, 8200e3, 300e3, 8000e3),
  "UTM at 82°N": placed("EPSG:32660", 400e3, 9200e3, 650e3, 8950e3),
  "UTM, with pixels as points": [...IN_UTM, "-mo", "AREA_OR_POINT=Point"],
  "a big-endian BigTIFF": [...IN_UTM, "-co", "BIGTIFF=YES", "-co", "ENDIANNESS=BIG"],
  "GeoTIFF 1.1 with heights": placed("EPSG:25832+7837", 400e3, 5500e3, 410e3, 5490e3),
  "degrees past 180": placed("EPSG:4326", 170, 10, 200, -10),
  "degrees from 200 to 250": placed("EPSG:4326", 200, 10, 250, -10),
  "degrees 300 wide": placed("EPSG:4326", -150, 60, 150, -60),
  "degrees with heights": placed("EPSG:4979", 10, 50, 11, 49),
  NAD83: placed("EPSG:4269", -106, 40, -105, 39),
  "the North Pole, off centre": placed("EPSG:3413", -300e3, 2000e3, 2500e3, -100e3),
  "the South Pole": placed("EPSG:3031", -3000e3, 3000e3, 3000e3, -3000e3),
  "a pole at a corner": placed("EPSG:3031", 0, 100e3, 100e3, 0),
  "a pole on an edge": placed("EPSG:3995", -50e3, 100e3, 50e3, 0),
  "a pole just outside": placed("EPSG:3031", -50e3, -1e3, 50e3, -101e3),
  UPS: placed("EPSG:32661", 1900e3, 2100e3, 2100e3, 1900e3),
  "EASE-Grid 2 north, past the equator": placed("EPSG:6931", -9000e3, 9000e3, 9000e3, -9000e3),
  "Web Mercator past its edge": placed("EPSG:3857", 19000e3, 1000e3, 21000e3, -1000e3),
  "Pacific Mercator": placed("EPSG:3832", 2000e3, 0, 5000e3, -3000e3),
  "a MODIS tile": placed(SINUSOIDAL, 1111950, 5559752, 2223901, 4447802),
  "Albers over the Aleutians": placed("EPSG:3338", -2300e3, 2400e3, 1500e3, 300e3),
  "State Plane in feet": placed("EPSG:2263", 980e3, 220e3, 1010e3, 190e3),
  "the British grid": placed("EPSG:27700", 400e3, 300e3, 430e3, 270e3),
  "the Swiss grid": placed("EPSG:2056", 2600e3, 1210e3, 2610e3, 1200e3),
  "the Israeli grid": placed("EPSG:2039", 170e3, 640e3, 180e3, 630e3),
  "European LAEA": placed("EPSG:3035", 2500e3, 5500e3, 7500e3, 1000e3),
  "Lambert by parameters": placed(
    "+proj=lcc +lat_1=33 +lat_2=45 +lat_0=39 +lon_0=-96 +datum=WGS84",
    -2000e3,
    1000e3,
    2000e3,
    -1000e3,
  ),
  "Albers by parameters": placed(
    "+proj=aea +lat_1=-18 +lat_2=-36 +lon_0=132 +ellps=GRS80",
    -1000e3,
    -2000e3,
    0,
    -3000e3,
  ),
  "transverse Mercator in feet by parameters": placed(
    "+proj=tmerc +lat_0=31 +lon_0=-110 +k=0.9999 +x_0=213360 +ellps=GRS80 +units=ft",
    600e3,
    400e3,
    700e3,
    300e3,
  ),
  "oblique stereographic by parameters": placed(
    "+proj=stere +lat_0=50 +lon_0=175 +datum=WGS84",
    -900e3,
    900e3,
    900e3,
    -900e3,
  ),
  "an Esri code": placed("ESRI:102003", -1000e3, 500e3, 0, -500e3),
  "Equal Earth": placed("EPSG:8857", 0, 5000e3, 5000e3, 0),
  "part of a geostationary disk": placed(
    "+proj=geos +h=35785831 +lon_0=140.7 +datum=WGS84",
    0,
    3000e3,
    3500e3,
    0,
  ),
};

/** No ground lies just outside these, or GDAL wraps what is off the map onto it. */
const GLOBAL_PLACEMENTS = {
  "degrees from 0 to 360": placed("EPSG:4326", 0, 90, 360, -90),
  "degrees overhanging the poles": placed("EPSG:4326", -180.125, 90.125, 179.875, -90.125),
  "Web Mercator": placed("EPSG:3857", -20037508.34, 20037508.34, 20037508.34, -20037508.34),
  "EASE-Grid 2": placed("EPSG:6933", -17367530.45, 7314540.83, 17367530.45, -7314540.83),
  Mollweide: placed("ESRI:54009", -18041000, 9000000, 18041000, -9000000),
  "an orthographic disk": placed(
    "+proj=ortho +lat_0=60 +lon_0=170 +R=6371000",
    -6500e3,
    6500e3,
    6500e3,
    -6500e3,
  ),
};

describeGdal("GeoTIFF outlines agree with GDAL within half a pixel", () => {
  test.each(Object.keys(PLACEMENTS))("%s", (name) =>
    expectGdalsOutline(create(`${name}.tif`, ...PLACEMENTS[name])),
  );

  test.each(Object.keys(GLOBAL_PLACEMENTS))("the whole of %s", (name) =>
    expectGdalsOutline(create(`${name}.tif`, ...GLOBAL_PLACEMENTS[name]), { isGlobal: true }),
  );

  test("a rotated image, by its tags or by a world file", async () => {
    const image = create("rotated.tif");
    file("rotated.tfw", "26\r\n15\r\n15\r\n-26\r\n400000\r\n5000000\r\n");
    gdal("gdal_translate", ["-a_srs", "EPSG:32633", "-co", "SPARSE_OK=TRUE", image, file("tagged.tif")]);
    await expectGdalsOutline(file("tagged.tif"));
    expect((await read(image, GIVEN_TIME)).problems).toEqual([expect.stringMatching(/no CRS.*--crs/)]);
    const [beside] = await itemsOf(image, { ...GIVEN_TIME, crs: "EPSG:32633" });
    expect(beside.geometry).toEqual((await itemsOf(file("tagged.tif"), GIVEN_TIME))[0].geometry);
  });

  test.each([
    ["at mid latitudes", IN_UTM],
    ["across the antimeridian", PLACEMENTS["UTM across the antimeridian"]],
    ["round a pole", placed("EPSG:3413", -100e3, 200e3, 300e3, -200e3)],
  ])("ground control points %s", async (name, placement) => {
    const truth = create(`truth ${name}.tif`, ...placement);
    const pixels = Array.from({ length: 121 }, (_, i) => [(i % 11) * 100, Math.floor(i / 11) * 100]);
    const points = gdalLonLat([truth], pixels).flatMap((spot, i) => ["-gcp", ...pixels[i], ...spot]);
    const path = file(`points ${name}.tif`);
    gdal("gdal_translate", ["-a_srs", "EPSG:4326", "-co", "SPARSE_OK=TRUE", ...points, truth, path]);
    await expectGdalsOutline(path, { placedLike: truth });
  });

  test("a MODIS tile on the edge of the map ends at the antimeridian", async () => {
    const path = create(
      "h35v10.tif",
      ...placed(SINUSOIDAL, 18903158.83, -1111950.52, 20015109.35, -2223901.04),
    );
    const [{ bbox }] = await itemsOf(path, GIVEN_TIME);
    const degrees = (radians) => (radians * 180) / Math.PI;
    expect(bbox).toEqual(
      closeTo([170 / Math.cos(Math.PI / 18), -degrees(Math.acos(170 / 180)), 180, -10], 2),
    );
  });

  describeCorpus("on the corpus", () => {
    test("every image", async () => {
      const names = readdirSync(corpusPath("geotiff"));
      expect(names).toHaveLength(10);
      for (const name of names)
        await expectGdalsOutline(corpusPath("geotiff", name), { isGlobal: name.includes("whole-earth") });
    });
  });
});

describeGdal("a GeoTIFF's Item", () => {
  test("has projection fields and a link to the file", async () => {
    const path = file("LC09_L2SP_190028_20230715_20230717_02_T1_SR_B4.TIF");
    gdal("gdal_translate", ["-of", "COG", create("plain.tif", ...IN_UTM), path]);
    expect(await itemsOf(path)).toMatchObject([
      {
        id: "LC09_L2SP_190028_20230715_20230717_02_T1_SR_B4",
        properties: {
          datetime: "2023-07-15T00:00:00Z",
          platform: "landsat-9",
          gsd: 30,
          "proj:epsg": 32633,
          "proj:shape": [SIZE, SIZE],
          "proj:transform": [30, 0, 400e3, 0, -30, 5000e3],
          "proj:bbox": [400e3, 4970e3, 430e3, 5000e3],
        },
        assets: {
          data: {
            href: pathToFileURL(path).href,
            type: "image/tiff; application=geotiff; profile=cloud-optimized",
          },
        },
      },
    ]);
  });

  test("names a CRS that has no EPSG code", async () => {
    const [{ properties }] = await itemsOf(create("modis.tif", ...PLACEMENTS["a MODIS tile"]), GIVEN_TIME);
    expect(properties).toMatchObject({
      "proj:epsg": null,
      "swath:crs": expect.stringContaining("+proj=sinu"),
    });
  });

  test("takes its time from metadata, its name, --datetime, its folder or the DateTime tag, in that order", async () => {
    const saved = [...IN_UTM, "-mo", "TIFFTAG_DATETIME=2005:05:05 05:05:05"];
    const timeOf = async (path, options) => (await itemsOf(path, options))[0].properties.datetime;
    const tagged = create("a_20020202.tif", ...saved, "-mo", "ACQUISITION_DATETIME=2001-01-01 01:01:01");
    const bytes = readFileSync(create("saved.tif", ...saved));
    expect(await timeOf(tagged, GIVEN_TIME)).toBe("2001-01-01T01:01:01Z");
    expect(await timeOf(file("a_20020202T020202.tif.gz", gzipSync(bytes)), GIVEN_TIME)).toBe(
      "2002-02-02T02:02:02Z",
    );
    expect(await timeOf(file("2004-04-04/b.tif", bytes), GIVEN_TIME)).toBe("2020-01-01T00:00:00Z");
    expect(await timeOf(file("2004-04-04/b.tif"))).toBe("2004-04-04T00:00:00Z");
    expect(await timeOf(file("saved.tif"))).toBe("2005-05-05T05:05:05Z");
    expect((await read(file("saved.tif"))).warnings).toEqual(["time-of-saving"]);
  });

  test("in a folder, is told from its namesakes, and other files are passed over", async () => {
    const bytes = readFileSync(create("band.tif", ...IN_UTM));
    for (const name of ["east/B04.tif", "west/B04.tif", "west/B04.tif.ovr", "west/._B04.tif"])
      file(`scenes/${name}`, bytes);
    file("scenes/README.txt", "Two scenes, from last year.\n");
    file("scenes/west/metadata.json", { clouds: 3 });
    expect((await itemsOf(file("scenes"), GIVEN_TIME)).map(({ id }) => id)).toEqual(["east_B04", "west_B04"]);
  });

  test.each([
    ["has no time", IN_UTM, {}, /no time.*--datetime/],
    ["has no place", [], GIVEN_TIME, /not georeferenced/],
    [
      "has metres called degrees",
      placed("EPSG:4326", 400e3, 5000e3, 430e3, 4970e3),
      GIVEN_TIME,
      /not in degrees.*--crs/,
    ],
    ["is in a local grid", placed('LOCAL_CS["site"]', 0, 10, 10, 0), GIVEN_TIME, /CRS.*--crs/],
    ["is of Mars", placed("+proj=eqc +R=3396190", 0, 10e3, 10e3, 0), GIVEN_TIME, /not that of the Earth/],
  ])("is refused if it %s", async (name, placement, options, cause) => {
    expect(await read(create(`${name}.tif`, ...placement), options)).toMatchObject({
      items: [],
      problems: [expect.stringMatching(cause)],
    });
  });

  test("is refused if the file is cut short", async () => {
    const bytes = readFileSync(create("whole.tif", ...IN_UTM));
    for (const length of [6, 40, 200]) {
      const { problems } = await read(file("cut.tif", bytes.subarray(0, length)), GIVEN_TIME);
      expect(problems).toEqual([expect.stringMatching(/cut short or damaged/)]);
    }
  });
});
