// The peer's server: the thinnest thing that answers the benchmark's searches. It checks nothing,
// adds no links and passes documents on as text. Usage: server.ts URL
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import pg from "pg";
import type { SearchRequest } from "../../src/index.ts";

const pool = new pg.Pool({ connectionString: process.argv[2], max: 10, idleTimeoutMillis: 0 });

const ORDERS: Record<string, string> = {
  "": "datetime DESC, id DESC",
  datetime: "datetime, id",
  "eo:cloud_cover": "cloud_cover, datetime DESC, id DESC",
};

/** `withSpans` is for a catalog that has images with a start and an end; without them the test is simpler. */
function query(search: SearchRequest, withSpans: boolean): pg.QueryArrayConfig {
  const values: unknown[] = [];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const conditions = ["true"];
  if (search.bbox) {
    const [west, south, east, north] = search.bbox;
    const meets = (w: number, e: number): string =>
      `ST_Intersects(geom, ST_MakeEnvelope(${[w, south, e, north].map(bind)}, 4326))`;
    conditions.push(west <= east ? meets(west, east) : `(${meets(west, 180)} OR ${meets(-180, east)})`);
  }
  if (search.intersects)
    conditions.push(
      `ST_Intersects(geom, ST_GeomFromGeoJSON(${bind(JSON.stringify(search.intersects))}::text))`,
    );
  if (search.datetime) {
    const [start, end] = search.datetime.split("/").map(bind);
    const spans = withSpans ? ` OR (end_datetime >= ${start} AND start_datetime <= ${end})` : "";
    conditions.push(`(datetime BETWEEN ${start} AND ${end}${spans})`);
  }
  if (search.collections) conditions.push(`collection = ANY(${bind(search.collections)})`);
  if (search.ids) conditions.push(`id = ANY(${bind(search.ids)})`);
  if (search.filter) {
    const { op, args } = search.filter as { op: string; args: [unknown, number] };
    conditions.push(`cloud_cover ${op === "<" ? "<" : "="} ${bind(args[1])}`);
  }
  const order = ORDERS[(search.sortby as string | undefined) ?? ""];
  // Not a named statement: the choice between the two indexes depends on the values.
  return {
    text: `SELECT document FROM peer_items WHERE ${conditions.join(" AND ")} ORDER BY ${order} LIMIT ${bind(search.limit)}`,
    values,
    rowMode: "array",
  };
}

const server = createServer({ keepAliveTimeout: 0 }, async (request, response) => {
  const { rows } = await pool.query(query(JSON.parse(await text(request)), request.url === "/search?spans"));
  response.setHeader("Content-Type", "application/geo+json");
  response.end(`{"type":"FeatureCollection","features":[${rows.map(([document]) => document).join(",")}]}`);
});
server.listen(0, "127.0.0.1", () =>
  console.error(`serving at http://127.0.0.1:${(server.address() as AddressInfo).port}`),
);
