import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { area, boxShape, pointInPolygon, readShape, toGeoJson } from "../../src/geo/index.ts";
import { toDrawing } from "../../web/map/drawing.ts";
import { TOOLS } from "../../web/map/tools.ts";
import { readAtlas } from "../../web/map/world.ts";
import { suggest, whyNoSuggestion } from "../../web/search/typed-area.ts";
import { polygon } from "../support/items.ts";

const box = (west, south, east, north) => toDrawing(boxShape({ west, south, east, north }));
const alongAntimeridian = ({ lines }) => lines.filter((line) => line.every(([lon]) => Math.abs(lon) === 180));

test("the cut along the antimeridian is no part of an outline, but a true side there is", () => {
  expect(alongAntimeridian(box(178, -20, -178, -15))).toEqual([]);
  const [side] = alongAntimeridian(box(178, -20, 180, -15));
  expect([side[0][1], side.at(-1)[1]]).toEqual([-20, -15]);
  expect(
    new Set(
      box(-180, 80, 180, 90)
        .lines.flat()
        .map(([, lat]) => lat),
    ),
  ).toEqual(new Set([80]));
  expect(box(-180, -90, 180, 90).lines).toEqual([]);
});

test.each(["lat-lon", "rhumb", "great-circle", "geodesic"])(
  "%s edges are drawn around the same ground",
  (edges) => {
    const wide = polygon([150, 40], [-140, 50], [-150, 70], [160, 65]);
    const polar = polygon([0, 70], [120, 75], [-120, 65]);
    for (const geometry of [wide, polar]) {
      const options = { edges, antimeridian: "shortest" };
      const { polygons, lines } = toDrawing(readShape(geometry, options));
      const drawn = area({ type: "MultiPolygon", coordinates: polygons }, { antimeridian: "literal" });
      expect(drawn / area(geometry, options)).toBeCloseTo(1, 2);
      const steps = lines.flatMap((line) => line.slice(1).map(([lon], i) => Math.abs(lon - line[i][0])));
      expect(Math.max(...steps)).toBeLessThan(1 + 1e-9);
    }
  },
);

test("a box goes the way round that the pointer went", () => {
  const drawn = (from, to) =>
    TOOLS.Box.toArea([
      [from, 5],
      [to, -5],
    ]).bbox;
  expect(drawn(170, 190.1)).toBe("170,-5,-169.9,5");
  expect(drawn(170, -170)).toBe("-170,-5,170,5");
  expect(drawn(10, 400)).toBe("-180,-5,180,5");
});

describe("the atlas", () => {
  const { countries, land } = readAtlas(JSON.parse(readFileSync("dist/web/world.json", "utf8")));
  const labels = (text) => suggest(text, countries).map(({ label }) => label);

  test("has land where there is land", () => {
    const all = { type: "MultiPolygon", coordinates: land.flatMap(({ polygons }) => polygons) };
    const isLand = (place) => pointInPolygon(place, all, { antimeridian: "literal" });
    expect(
      [
        [0, -90],
        [-179, 67],
        [178, -17.8],
        [0, 90],
        [0, -17],
        [51, 42],
      ].map(isLand),
    ).toEqual([true, true, true, false, false, false]);
  });

  test("gives each country as a geometry that is read without doubt", () => {
    for (const { names, shape } of countries) {
      const { box, warnings } = readShape(toGeoJson(shape()));
      expect([names[0], box, warnings]).toEqual([names[0], shape().box, []]);
    }
    const km2 = (name) => area(JSON.parse(suggest(name, countries)[0].area().intersects)) / 1e6;
    expect(km2("Russia") / 17.0e6).toBeCloseTo(1, 1);
    expect(km2("Antarctica") / 12.3e6).toBeCloseTo(1, 1);
  });

  test("finds a country by any of its names", () => {
    const typed = ["usa", "UK", "cote d'iv", "solomon islands", "niger", "turkey"];
    expect(typed.map((text) => labels(text)[0])).toEqual([
      "United States",
      "United Kingdom",
      "Côte d’Ivoire",
      "Solomon Islands",
      "Niger",
      "Türkiye",
    ]);
  });

  test("offers both orders of two bare numbers, where both are possible", () => {
    expect(labels("2.35, 48.85")).toEqual(["48.85°N 2.35°E", "2.35°N 48.85°E"]);
    expect(labels("-17.7, 178")).toEqual(["17.7°S 178°E"]);
    expect(labels("0,50,1,40")).toEqual([]);
    expect(whyNoSuggestion("0,50,1,40")).toContain("south (50) above its north");
  });
});
