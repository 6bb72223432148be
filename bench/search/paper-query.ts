import type pg from "pg";
import { median, printTable } from "../support/timing.ts";
import { searchesOfKind } from "./draw.ts";

const COLUMNS = "lat_n, lat_s, lon_w, lon_e, descr";
const ORDER = "ORDER BY lat_n, lat_s, lon_w, lon_e";

const QUERIES: Record<string, string> = {
  "the paper's query": `SELECT ${COLUMNS} FROM ImageDescr WHERE (SELECT image_descr FROM Timestamps) >= '2002-06-07 16:47'
    AND lat_s <= $4 AND lat_n >= $2 AND q_lon_intersect(lon_w, lon_e, $1, $3) <> 360 ${ORDER}`,
  images_in_box: `SELECT ${COLUMNS} FROM images_in_box($1, $2, $3, $4) ${ORDER}`,
};

/** Every image over a city, in SQL alone. */
export async function printPaperQuery(client: pg.Client, seed: number): Promise<void> {
  const rows = [];
  for (const [name, text] of Object.entries(QUERIES)) {
    const [times, counts]: number[][] = [[], []];
    for (const { bbox } of searchesOfKind("city", 15, seed)) {
      const started = performance.now();
      counts.push((await client.query(text, bbox)).rows.length);
      times.push(performance.now() - started);
    }
    rows.push([name, median(times), String(median(counts))]);
  }
  printTable("Every image over a city, in SQL", ["Query", "Median milliseconds", "Median rows"], rows);
}
