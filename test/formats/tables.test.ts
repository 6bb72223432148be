import { describe, expect, test } from "vitest";
import { area } from "../../src/geo/index.ts";
import { boxOf, closeTo, GIVEN_TIME, itemsOf, read, useFiles } from "./support/read.ts";

const file = useFiles();
const table = (...lines) => file("scenes.csv", `${lines.join("\n")}\n`);
const CORNERS = "id,date,ul_lon,ul_lat,ur_lon,ur_lat,lr_lon,lr_lat,ll_lon,ll_lat";
const BOXES = "id,date,west,south,east,north";

describe("footprints", () => {
  test.each([
    ["west,south,east,north", "2,48,3,49"],
    ["lat_n,lat_s,lon_w,lon_e", "49,48,2,3"],
    ["minx,miny,maxx,maxy", "2,48,3,49"],
    ["xmin,xmax,ymin,ymax", "2,3,48,49"],
    ["Min Longitude (deg),Min Latitude (deg),Max Longitude (deg),Max Latitude (deg)", "2,48,3,49"],
    ["bbox_west,bbox_south,bbox_east,bbox_north", "2,48,3,49"],
    [
      "WestBoundingCoordinate,SouthBoundingCoordinate,EastBoundingCoordinate,NorthBoundingCoordinate",
      "2,48,3,49",
    ],
    ["west,south,east,north", `2°00'00"E,48°N,3 00 00 E,N49`],
    ["ulx,uly,lrx,lry", "2,49,3,48"],
    ["lat1,lon1,lat2,lon2,lat3,lon3,lat4,lon4", "49,2,49,3,48,2,48,3"],
    [
      "NW Corner Lat dec,NW Corner Long dec,NE Corner Lat dec,NE Corner Long dec,SE Corner Lat dec,SE Corner Long dec,SW Corner Lat dec,SW Corner Long dec",
      "49,2,49,3,48,3,48,2",
    ],
    ["bbox", '"[2, 48, 3, 49]"'],
    ["WKT", '"POLYGON Z ((2 48 0,3 48 0,3 49 0,2 49 0,2 48 0))"'],
    ["footprint", `"geography'SRID=4326;POLYGON ((2 48,3 48,3 49,2 49,2 48))'"`],
    [".geo", '"{""type"":""Polygon"",""coordinates"":[[[2,48],[3,48],[3,49],[2,49],[2,48]]]}"'],
  ])("from %s", async (headers, cells) => {
    const [item] = await itemsOf(table(`id,date,${headers}`, `a,2021-03-04,${cells}`));
    expect(item.bbox).toEqual([2, 48, 3, 49]);
    expect(area(item.geometry) / 1e6).toBeCloseTo(8217, -1);
    expect(item.properties).toEqual({ datetime: "2021-03-04T00:00:00Z" });
  });

  test.each([
    [BOXES, "179,-17,-179,-16", [179, -17, -179, -16]],
    [BOXES, "179,-17,181,-16", [179, -17, -179, -16]],
    [BOXES, "-170,-17,170,-16", [-170, -17, 170, -16]],
    [BOXES, "0,-90,360,90", [-180, -90, 180, 90]],
    [BOXES, "5,6,5,6", [5, 6, 5, 6]],
    [CORNERS, "179,-16,-179,-16.2,-179.2,-17,178.8,-16.8", [178.8, -17, -179, -16]],
    [CORNERS, "0,88,90,88.5,180,88,-90,87", [-180, 87, 180, 90]],
  ])("%s of %s", async (headers, cells, box) => {
    const [{ geometry, bbox }] = await itemsOf(table(headers, `a,2021-03-04,${cells}`));
    expect(boxOf(geometry)).toEqual(closeTo(box, 9));
    expect(bbox).toEqual(closeTo(box, 9));
  });

  test("the bbox follows --antimeridian", async () => {
    const path = table("id,date,wkt", 'a,2021-03-04,"POLYGON ((-175 0,175 0,175 5,-175 5,-175 0))"');
    expect((await itemsOf(path, { antimeridian: "literal" }))[0].bbox).toEqual([-175, 0, 175, 5]);
    expect((await itemsOf(path, { antimeridian: "shortest" }))[0].bbox).toEqual([175, 0, -175, 5]);
  });

  test("a centre alone is a point, with a warning", async () => {
    expect(await read(table("id,date,latitude,longitude", "a,2021-03-04,48,2"))).toMatchObject({
      items: [{ geometry: { type: "Point", coordinates: [2, 48] } }],
      warnings: ["point-footprint"],
    });
  });
});

describe("times", () => {
  const timesOf = async (headers, cells, options = {}) =>
    (await itemsOf(table(`id,lon,lat,${headers}`, `a,1,2,${cells}`), options))[0].properties;

  test.each([
    "2021-03-14T15:09:26Z",
    "2021-03-14 15:09:26",
    "2021-03-14 16:09:26+01",
    "2021-03-14T20:39:26+0530",
    "2021-03-14 15:09:26 UTC",
    "2021/03/14 15:09:26.000",
    "20210314T150926",
    "20210314150926",
    "2021:073:15:09:26.0000000",
    "14.03.2021 15:09:26",
    "14/03/2021 15:09:26",
    "3/14/21 3:09:26 PM",
    "14-MAR-2021 15:09:26",
    "14. März 2021 15:09:26",
    '"March 14, 2021 at 3:09:26 pm"',
    '"Sun, 14 Mar 2021 15:09:26 GMT"',
    "Sun Mar 14 15:09:26 UTC 2021",
    "1615734566",
    "1615734566000",
    "44269.63155093",
  ])("%s", async (text) => {
    expect(await timesOf("acquired", text)).toEqual({ datetime: "2021-03-14T15:09:26Z" });
  });

  test.each([
    ["date,time", "2021-03-14,15:09:26"],
    ["date,time", "2021-03-14 00:00:00,15:09:26"],
    ["sensing_date,sensing_time", "2021-03-14,15:09:26"],
    ["DATE_ACQUIRED,SENSING_TIME", "2021-03-14,2021-03-14T15:09:26Z"],
    ["datetime,time", "2021-03-14T15:09:26Z,17:09"],
  ])("in the columns %s", async (headers, cells) => {
    expect((await timesOf(headers, cells)).datetime).toBe("2021-03-14T15:09:26Z");
  });

  test("keep their microseconds", async () => {
    expect((await timesOf("date", "2021-03-14 15:09:26.535897")).datetime).toBe(
      "2021-03-14T15:09:26.535897Z",
    );
  });

  test("a span may pass midnight, and one of days takes in its last day", async () => {
    expect(await timesOf("date,start,end", "2021-03-14,23:59:50,00:00:10")).toMatchObject({
      start_datetime: "2021-03-14T23:59:50Z",
      end_datetime: "2021-03-15T00:00:10Z",
    });
    expect((await timesOf("start_date,end_date", "2021-03-01,2021-03-14")).end_datetime).toBe(
      "2021-03-14T23:59:59.999999Z",
    );
  });

  test("03/04/2021 is settled by a row far below it, or by --date-order", async () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => `s${i},03/04/2021,2,48,3,49`);
    const firstTime = async (...lines) => (await itemsOf(table(BOXES, ...lines)))[0].properties.datetime;
    expect(await firstTime(...rows, "z,03/24/2021,2,48,3,49")).toBe("2021-03-04T00:00:00Z");
    expect(await firstTime(rows[0], "z,24/03/2021,2,48,3,49")).toBe("2021-04-03T00:00:00Z");
    expect((await timesOf("date", "03/04/2021", { dateOrder: "mdy" })).datetime).toBe("2021-03-04T00:00:00Z");
  });
});

test("other columns become typed properties", async () => {
  const items = await itemsOf(
    table(
      `${BOXES},Cloud Cover (%),Satellite,Orbit No.,Tile,Public,Processed,Bands,Note,URL`,
      'a,2021-03-04,2,48,3,49,12.5,SENTINEL_2A,1200,007,TRUE,2021/03/05,"[1,2]",=1+1,s3://b/a.tif',
      "b,2021-03-04,2,48,3,49,-1,Landsat 8,n/a,120,false,,[],5,",
    ),
  );
  const datetime = "2021-03-04T00:00:00Z";
  expect(items.map(({ properties }) => properties)).toEqual([
    {
      datetime,
      "eo:cloud_cover": 12.5,
      platform: "sentinel-2a",
      orbit_no: 1200,
      tile: "007",
      public: true,
      processed: "2021-03-05",
      bands: [1, 2],
      note: "=1+1",
    },
    { datetime, platform: "landsat-8", tile: "120", public: false, bands: [], note: "5" },
  ]);
  expect(items[0].assets).toEqual({ data: { href: "s3://b/a.tif", roles: ["data"] } });
});

test("rows with no id get one from their content, whatever the order of columns", async () => {
  const idsOf = async (...lines) => (await itemsOf(table(...lines), GIVEN_TIME)).map(({ id }) => id);
  const ids = await idsOf("lat_n,lat_s,lon_w,lon_e,descr", "2,1,3,4,one", "2,1,3,4,two");
  expect(new Set(ids).size).toBe(2);
  expect(await idsOf("descr;lon_w;lon_e;lat_n;lat_s", "two;3;4;2;1")).toEqual([ids[1]]);
});

test.each([
  [
    "older bulk metadata, whose cloudCover is in tenths",
    "sceneID,browseURL,acquisitionDate,path,row,upperLeftCornerLatitude,upperLeftCornerLongitude,upperRightCornerLatitude,upperRightCornerLongitude,lowerLeftCornerLatitude,lowerLeftCornerLongitude,lowerRightCornerLatitude,lowerRightCornerLongitude,cloudCover,cloudCoverFull,sceneStartTime",
    "a,,2021-03-14,199,026,49,2,49,3,48,2,48,3,1,12.5,2021:073:15:09:26.0000000",
  ],
  [
    "EarthExplorer's list of another mission",
    "Entity ID,Acquisition Start Date,Acquisition End Date,Cloud Cover,NW Corner Lat,NW Corner Long,NE Corner Lat,NE Corner Long,SE Corner Lat,SE Corner Long,SW Corner Lat,SW Corner Long,Display ID",
    `9,2021-03-14T15:09:26.000Z,2021-03-14T15:09:56.000Z,12.5,49°00'00"N,2°00'00"E,49°N,3°E,48°N,3°E,48°N,2°E,a`,
  ],
])("reads %s", async (_, ...lines) => {
  expect(await itemsOf(table(...lines))).toMatchObject([
    {
      id: "a",
      bbox: [2, 48, 3, 49],
      properties: { datetime: "2021-03-14T15:09:26Z", "eo:cloud_cover": 12.5 },
    },
  ]);
});

test("a Landsat index keeps scenes that have no product id, and small boxes on the antimeridian", async () => {
  const { items, warnings } = await read(
    table(
      "SCENE_ID,PRODUCT_ID,SPACECRAFT_ID,DATE_ACQUIRED,SENSING_TIME,WRS_PATH,WRS_ROW,NORTH_LAT,SOUTH_LAT,WEST_LON,EAST_LON",
      "LC80740722016001LGN00,,LANDSAT_8,2016-01-01,2016-01-01T22:06:01.5Z,74,72,-16,-18,-179.2,178.6",
      "LC80750722016008LGN00,LC08_L1TP_075072_20160108_20170404_01_T1,LANDSAT_8,2016-01-08,2016-01-08T22:12:01Z,75,72,-16,-18,177,179",
    ),
  );
  expect(items).toMatchObject([
    {
      id: "LC80740722016001LGN00",
      bbox: [178.6, -18, -179.2, -16],
      properties: { datetime: "2016-01-01T22:06:01.5Z" },
    },
    { id: "LC08_L1TP_075072_20160108_20170404_01_T1", properties: { platform: "landsat-8", wrs_path: 75 } },
  ]);
  expect(warnings).toEqual(["box-across-antimeridian"]);
});

test.each([
  ["an ambiguous date", [BOXES, "a,03/04/2021,2,48,3,49"], /ambiguous.*--date-order/, { dateOrder: "dmy" }],
  ["metres", [BOXES, "a,2021-03-04,426858,5316911,500000,5427455"], /metres.*--crs/, { crs: "EPSG:32631" }],
  ["swapped axes", [BOXES, "a,2021-03-04,48,102,49,103"], /swapped.*--swap-axes/, { swapAxes: true }],
  [
    "swapped hemispheres",
    [BOXES, "a,2021-03-04,48N,2E,49N,3E"],
    /longitude belongs.*--swap-axes/,
    { swapAxes: true },
  ],
  ["no time", ["id,west,south,east,north", "a,2,48,3,49"], /no time.*--datetime/, GIVEN_TIME],
  [
    "unknown headers",
    ["Szene;Tag;A;B;C;D", "a;4.3.2021;2;48;3;49"],
    /no footprint columns.*Szene, Tag.*--column/,
    { columns: ["id=Szene", "datetime=tag", "west=A", "south=B", "east=C", "north=D"] },
  ],
])("%s: the refusal names the flag that settles it", async (_, lines, cause, options) => {
  expect(await read(table(...lines))).toMatchObject({ items: [], problems: [expect.stringMatching(cause)] });
  const [{ id, bbox }] = await itemsOf(table(...lines), options);
  expect([id, bbox[0] % 100, bbox[3]]).toEqual(["a", ...closeTo([2, 49], 1)]);
});

test("a bad row is refused by its line, and the others are read", async () => {
  const { items, problems } = await read(
    table(
      `${BOXES},note`,
      'first,2021-03-04,2,48,3,49,"two\nlines"',
      "b,2021-02-30,2,48,3,49,",
      "c,2021-03-04,2,,3,49,",
      "d,2021-03-04,2,49,3,48,",
      "e,2021-03-04,about 2,48,3,49,",
      "f,2021-03-04,2,5,48,3,49,x",
      'g,2021-03-04,2,48,3,49,"open',
      ",2021-03-04,2,48,3,49,",
      "h,,2,48,3,49,",
      "last,2021-03-04,2,48,3,49,",
    ),
  );
  expect(items.map(({ id }) => id)).toEqual(["first", "last"]);
  expect(problems).toEqual(
    [
      /^4: .*not a date/,
      /^5: .*no value for "south"/,
      /^6: its south/,
      /^7: "about 2"/,
      /^8: it has 8 cells/,
      /^9: a quote/,
      /^10: its id/,
      /^11: no time/,
    ].map((cause) => expect.stringMatching(cause)),
  );
});
