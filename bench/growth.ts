// How the time of a search grows with the catalog: two sizes, searched in turns.
//   npx tsx bench/growth.ts [SMALL=300000] [LARGE=3000000] [SEED=1]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { EmbeddedServer } from "../src/db/embedded/embedded-server.ts";
import { standardSearches } from "./search/draw.ts";
import { prewarm } from "./support/prewarm.ts";
import { run, type Server, script, serve, swath } from "./support/processes.ts";
import { median, parse, printTable, timedPost } from "./support/timing.ts";

const [small = "300000", large = "3000000", seed = "1"] = process.argv.slice(2);
const WARM_UP = 100;
const folder = mkdtempSync(join(tmpdir(), "swath-growth-"));
const servers: Server[] = [];

try {
  const loads = [];
  for (const count of [small, large]) {
    const [file, dataDir] = [join(folder, "items.ndjson"), join(folder, count)];
    await run(script("workload.ts", "items", count, seed), file);
    const { seconds, megabytes } = await run(swath("ingest", file, "--data-dir", dataDir));
    loads.push([count, Number(count) / seconds, megabytes]);
    servers.push(await serve(swath("serve", "--port", "0", "--data-dir", dataDir), `${dataDir}.log`));
    const database = new EmbeddedServer(dataDir);
    await prewarm(await database.join(), "ImageDescr").finally(() => database.leave());
  }
  printTable("Load", ["Items", "Items a second", "Loader's peak memory, MB"], loads);

  const kinds = new Map<string, { ms: number; results: number }[][]>();
  for (const { kind, text } of standardSearches(WARM_UP + 400, Number(seed))) {
    const times = kinds.get(kind) ?? [[], []];
    kinds.set(kind, times);
    for (const side of times[0].length % 2 === 0 ? [0, 1] : [1, 0]) {
      const answer = await timedPost(`${servers[side].url}/search`, text);
      times[side].push({ ms: answer.ms, results: parse(answer).features.length });
    }
  }
  const rows = [...kinds].map(([kind, times]) => {
    const medians = (name: "ms" | "results") =>
      times.map((side) => median(side.slice(WARM_UP).map((answer) => answer[name])));
    const [before, after] = medians("ms");
    return [kind, before, after, after / before, medians("results").join(" and ")];
  });
  printTable("Growth", ["Median milliseconds", small, large, "Ratio", "Results"], rows);
} finally {
  await Promise.all(servers.map((server) => server.stop()));
  rmSync(folder, { recursive: true });
}
