// Many clients for a long time. It fails on any error, and if the server's or PostgreSQL's memory grows.
//   npx tsx bench/soak.ts [--clients 64] [--minutes 10] [--items 1000000 | --data-dir DIR | --database-url URL]
// Its writes go to a collection of their own, which it removes. Memory is read from Linux's /proc.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { sql } from "kysely";
import type { Catalog } from "../src/index.ts";
import { CATALOG_FLAGS, withLoadedCatalog } from "./support/loaded-catalog.ts";
import { type Server, serve, swath } from "./support/processes.ts";
import { type Answer, median, percentile, printTable } from "./support/timing.ts";
import { collections, items, searches, type WorkloadSearch } from "./workload.ts";

const { values: flags } = parseArgs({
  options: { ...CATALOG_FLAGS, clients: { type: "string" }, minutes: { type: "string" } },
});
const [clients, minutes] = [flags.clients ?? 64, flags.minutes ?? 10].map(Number);
const PERIODS = 10;
const SAMPLES = 20;
/** The last periods may use this much more memory than those just after the warm-up. */
const TOLERANCE = 1.1;
const SCRATCH = `soak-${randomUUID()}`;
process.env.SWATH_WRITE_TOKEN = randomUUID();

const errors: string[] = [];
let latencies: number[] = [];
let isOver = false;

async function ask(method: string, url: string, body?: object): Promise<Answer> {
  const started = performance.now();
  const headers = {
    "content-type": "application/json",
    authorization: `Bearer ${process.env.SWATH_WRITE_TOKEN}`,
  };
  const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${url} answered ${response.status}: ${text}`);
  latencies.push(performance.now() - started);
  return JSON.parse(text || "{}");
}

/** A search, and now and then something else that a client does. */
async function visit(base: string, { kind, body }: WorkloadSearch, turn: number): Promise<void> {
  const page = await ask("POST", `${base}/search`, body);
  const next = page.links.find(({ rel }) => rel === "next");
  if (next && turn % 3 === 0) await ask("POST", `${base}/search`, next.body);
  if (turn % 29 === 0) await ask("GET", `${base}/collections`);
  if (kind === "city-season-clear" && turn % 5 === 0) {
    await ask("POST", `${base}/${turn % 10 === 0 ? "cover" : "aggregate"}`, { ...body, limit: undefined });
  }
  if (turn % 97 === 0) {
    const [written, id] = [`${base}/collections/${SCRATCH}/items`, randomUUID()];
    await ask("POST", written, { ...items(1, turn).next().value, id, collection: SCRATCH });
    await ask("GET", `${written}/${id}`);
    await ask("DELETE", `${written}/${id}`);
  }
}

/** What a process has to itself, which leaves out PostgreSQL's shared buffers. */
function privateMegabytes(pid: number | undefined): number {
  try {
    return Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
  } catch {
    return 0;
  }
}

/** One row a period: requests a second, two latencies, and the memory of the server and of its connections. */
async function watch({ child }: Server, { connections }: Catalog): Promise<number[][]> {
  const rows: number[][] = [];
  while (rows.length < PERIODS) {
    const started = performance.now();
    const memory: [number[], number[]] = [[], []];
    while (memory[0].length < SAMPLES) {
      await sleep((60_000 * minutes) / PERIODS / SAMPLES);
      const backends = await sql<{ pid: number }>`SELECT pid FROM pg_stat_activity
        WHERE datname = current_database() AND application_name = 'soak'`.execute(connections.primary.kysely);
      memory[0].push(privateMegabytes(child.pid));
      memory[1].push(backends.rows.reduce((sum, { pid }) => sum + privateMegabytes(pid), 0));
    }
    const rate = (1000 * latencies.length) / (performance.now() - started);
    rows.push([
      rate,
      median(latencies) ?? Number.NaN,
      percentile(latencies, 0.99) ?? Number.NaN,
      ...memory.map(median),
    ]);
    latencies = [];
  }
  return rows;
}

function report(rows: number[][], visits: number): void {
  const header = [
    "Until minute",
    "Requests a second",
    "Median ms",
    "p99 ms",
    "Server, MB",
    "Its connections, MB",
  ];
  printTable(
    `${clients} clients`,
    header,
    rows.map((row, i) => [((i + 1) * minutes) / PERIODS, ...row]),
  );
  console.log(`\n${visits.toLocaleString("en")} visits, ${errors.length} errors.`);
  for (const error of errors.slice(0, 10)) console.log(error);
  for (const [column, name] of [
    [3, "The server"],
    [4, "PostgreSQL"],
  ] as const) {
    const [early, late] = [rows.slice(2, 5), rows.slice(-3)].map((some) =>
      median(some.map((row) => row[column])),
    );
    console.log(
      early > 0
        ? `${name} ends with ${(late / early).toFixed(2)} times its memory after the warm-up.`
        : `${name}'s memory cannot be seen from here.`,
    );
    if (late > TOLERANCE * early) process.exitCode = 1;
  }
  if (errors.length > 0) process.exitCode = 1;
}

await withLoadedCatalog(flags, async ({ catalog, url, folder }) => {
  const named = new URL(url);
  named.searchParams.set("application_name", "soak");
  const server = await serve(
    swath("serve", "--port", "0", "--database-url", named.href),
    join(folder, "log"),
  );
  const drawn = searches(Infinity);
  let turns = 0;
  const client = async (): Promise<void> => {
    while (!isOver)
      await visit(server.url, drawn.next().value, turns++).catch((error) => errors.push(String(error)));
  };
  try {
    await catalog.ingest([{ ...collections().next().value, id: SCRATCH }]);
    const running = Promise.all(Array.from({ length: clients }, client));
    const rows = await watch(server, catalog).finally(() => (isOver = true));
    await running;
    report(rows, turns);
  } finally {
    await server.stop();
    await catalog.collections.delete(SCRATCH);
  }
});
