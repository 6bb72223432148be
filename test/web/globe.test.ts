// The page with WebGL. Each visit costs seconds in software, so each test is a whole journey.
import { once } from "node:events";
import { createServer } from "node:http";
import { zipSync } from "fflate";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { listen } from "../../src/api/listen.ts";
import { createApp } from "../../src/index.ts";
import { useApi } from "../support/api.ts";
import { load } from "../support/catalog.ts";
import { ARCHIVE, HOSTILE, PIXEL } from "./support/archive.ts";
import { SQUARE_IN_UTM, shpOf, UTM_60_SOUTH } from "./support/shapefile.ts";
import { eventually, expectApiResults, useBrowser } from "./support/visit.ts";

const api = useApi();
const visit = useBrowser();
beforeAll(() => load(api.catalog, ARCHIVE));

const FIJI = "176,-21,-177,-14";

test("a box is drawn across the antimeridian, reshaped, shared and undone", async () => {
  const tab = await visit(`${api.base}/?bbox=${FIJI}`);
  expect(tab.page.url()).toBe(`${api.base}/map?bbox=${FIJI}`);
  const before = await expectApiResults(tab, api);
  await tab.drawn();

  await tab.button("Box").click();
  await tab.drag([-40, -30], [20, 0], [70, 40]);
  const drawn = tab.parameters().bbox.split(",").map(Number);
  expect(drawn).toEqual([178.7, -18.3, -179.1, -16.9].map((side) => expect.closeTo(side, 0)));
  expect(await expectApiResults(tab, api)).not.toEqual(before);

  await tab.drag([70, 40], [50, 80], [10, 100]);
  const reshaped = tab.parameters().bbox.split(",").map(Number);
  expect(reshaped).toEqual([drawn[0], expect.closeTo(-19.5, 0), expect.closeTo(179.7, 0), drawn[3]]);
  await expectApiResults(tab, api);

  await tab.page.goBack();
  expect(tab.parameters().bbox).toBe(drawn.join());
  const ids = await expectApiResults(tab, api);
  const shared = tab.page.url();
  await tab.page.close();
  await eventually((await visit(shared)).listed).toEqual(ids.slice(0, 50));
});

test("scrolling pages through the matches, and a cover shows its gaps", async () => {
  const tab = await visit(`${api.base}/map?bbox=${FIJI}`);
  const ids = await expectApiResults(tab, api);
  await tab.sees("121 images");
  for (const count of [100, 121]) {
    await tab.page.locator(".sidebar").evaluate((sidebar) => sidebar.scrollTo(0, sidebar.scrollHeight));
    await eventually(tab.listed).toEqual(ids.slice(0, count));
  }
  expect(await tab.button("Show more").count()).toBe(0);

  await tab.button("Cover my area").click();
  await expectApiResults(tab, api);
  const { body } = await api.get(`/cover?bbox=${FIJI}`);
  await tab.sees(`${Math.round(100 * body["swath:covered_fraction"])}% covered`);
  const isRedAt = async (offset) => {
    const [red, , blue] = await tab.colorAt(offset);
    return red > blue + 20;
  };
  for (const view of ["Globe", "Flat"]) {
    await tab.button(view).click();
    // North of 16°S, on each side of the antimeridian.
    for (const right of [-60, 70]) await eventually(() => isRedAt([right, -130])).toBe(true);
    expect(await isRedAt([70, 100])).toBe(false);
  }

  await tab.click([70, 100]);
  await tab.page
    .getByRole("complementary")
    .getByRole("heading", { name: /^scene-\d-3-1$/ })
    .waitFor();
  expect(await tab.page.locator('li:has([aria-current="true"])').getAttribute("data-id")).toBe(
    tab.parameters().item,
  );
});

test("a dropped shapefile is searched, and an item's scripts stay text", async () => {
  const tab = await visit(`${api.base}/map`);
  await tab.sees("123 images");
  const parts = { "farm.shp": shpOf(SQUARE_IN_UTM), "farm.prj": Buffer.from(UTM_60_SOUTH) };
  for (const [name, files] of [
    ["farm.zip", { "farm.zip": zipSync(parts) }],
    ["farm.shp", parts],
  ]) {
    await tab.drop(files);
    await tab.page.getByRole("heading", { name }).waitFor();
    await tab.sees("10,010 km²");
    expect(await expectApiResults(tab, api)).toHaveLength(40);
  }

  await tab.type("10.5N 10.5E");
  expect(await expectApiResults(tab, api)).toEqual([HOSTILE.id]);
  await eventually(() => tab.page.locator("img.thumbnail").evaluate((image) => image.naturalWidth)).toBe(1);
  await tab.page.locator("li button").click();
  const panel = tab.page.getByRole("complementary");
  await panel.getByText("Links").click();
  const text = await panel.innerText();
  for (const shown of [HOSTILE.properties.title, "javascript:window.ran=true", "s3://bucket/scene.tif"])
    expect(text).toContain(shown);
  const hrefs = await panel.locator("a").evaluateAll((links) => links.map(({ href }) => href));
  expect(hrefs.filter((href) => !href.startsWith(`${api.base}/`))).toEqual(["https://example.org/scene.tif"]);
  expect(await tab.page.locator('body script, img[src="x"]').count()).toBe(0);
  expect(await tab.page.evaluate(() => window.ran)).toBeUndefined();
});

test("the operator's basemap is drawn, with its credit", async () => {
  const white = Buffer.from(PIXEL.split(",")[1], "base64");
  const headers = { "Access-Control-Allow-Origin": "*", "Content-Type": "image/gif" };
  const tiles = createServer((_, response) => response.writeHead(200, headers).end(white)).listen(
    0,
    "127.0.0.1",
  );
  await once(tiles, "listening");
  const origin = `http://127.0.0.1:${tiles.address().port}`;
  const options = { basemap: `${origin}/{z}/{x}/{y}.gif`, basemapCredit: '© "Tiles" <b>&amp;</b> $& co' };
  const server = await listen(createApp(api.catalog, options), 0, "127.0.0.1");
  onTestFinished(() => Promise.all([server.close(), tiles.close()]));

  const tab = await visit(`${server.url}/map?bbox=-40,20,-39,21`, { alsoFrom: origin });
  await tab.sees(options.basemapCredit);
  await eventually(() => tab.colorAt([-240, 0])).toEqual([255, 255, 255]);
});
