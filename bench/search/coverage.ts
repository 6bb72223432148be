import type { SearchRequest } from "../../src/index.ts";
import { peakMegabytes, type Server } from "../support/processes.ts";
import { median, parse, printTable, timedPost } from "../support/timing.ts";
import { searchesOfKind } from "./draw.ts";

const post = (server: Server, path: string, body: object) =>
  timedPost(server.url + path, JSON.stringify(body));

/** Times pairs of searches that differ in one thing, taking turns to go first. */
async function paired(server: Server, pairs: [object, object][]): Promise<[number, number, number]> {
  const times: number[][] = [[], []];
  for (const [n, pair] of pairs.entries()) {
    for (const side of [n % 2, 1 - (n % 2)]) times[side].push((await post(server, "/search", pair[side])).ms);
  }
  const [a, b] = times.map((values) => median(values.slice(values.length >> 2)));
  return [a, b, b / a];
}

async function hundredthPage(server: Server, first: object): Promise<object | undefined> {
  let body: object | undefined = first;
  for (let page = 1; page < 100 && body; page++) {
    body = parse(await post(server, "/search", body)).links.find(({ rel }) => rel === "next")?.body;
  }
  return body;
}

export async function printVariations(server: Server, seed: number): Promise<void> {
  const pages: [object, object][] = [];
  for (const first of searchesOfKind("continent-newest", 40, seed)) {
    const hundredth = await hundredthPage(server, first);
    if (hundredth) pages.push([first, hundredth]);
  }
  const cities = searchesOfKind("city", 400, seed).map((city): [object, object] => [
    city,
    { ...city, overlap: true },
  ]);
  printTable(
    "One thing changed",
    ["Median milliseconds", "Without", "With", "Ratio"],
    [
      ["continent: the hundredth page", ...(await paired(server, pages))],
      ["city: overlap", ...(await paired(server, cities))],
    ],
  );
}

/** The search, cut off in time so that its newest `count` matches remain. */
async function newest(server: Server, { intersects }: SearchRequest, count: number): Promise<SearchRequest> {
  const request = { intersects, collections: ["tiles-10m", "scenes-30m", "strips-50cm"] };
  let [body, oldest]: [object | undefined, string] = [
    { ...request, limit: 2000, fields: { include: ["datetime"] } },
    "..",
  ];
  for (let seen = 0; seen < count && body; seen += 2000) {
    const { features, links } = parse(await post(server, "/search", body));
    oldest = (features.at(-1) as unknown as { properties: { datetime: string } }).properties.datetime;
    body = links.find(({ rel }) => rel === "next")?.body;
  }
  return { ...request, datetime: `${oldest}/..` };
}

/** A cover of the 5,000-vertex country, from 2,000 candidates and from as near 20,000 as the catalog has. */
export async function printCovers(server: Server, seed: number): Promise<void> {
  const countries = searchesOfKind("country-5000-vertices", 3, seed);
  const rows = [];
  for (const count of [2000, 20_000]) {
    for (const [n, country] of countries.entries()) {
      const answer = await post(server, "/cover", await newest(server, country, count));
      const cover = parse(answer);
      const chosen = `${cover.features.length}${cover["swath:proven_fewest"] ? ", proven" : ""}`;
      rows.push([
        `country ${n + 1}`,
        String(cover["swath:candidates"]),
        chosen,
        answer.ms / 1000,
        peakMegabytes(server.child),
      ]);
    }
  }
  printTable("Cover", ["Area", "Candidates", "Chosen", "Seconds", "Server's peak MB"], rows);
}
