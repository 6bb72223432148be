// Kills, cuts and a full disk under load, then a check of every write. docs/operations.md says what must hold.
//   npx tsx bench/faults.ts [--faults 200] [--seed 1]
// It needs Linux, and the right to mount for the full disk. The seed fixes the choices, not the timing.
import { parseArgs } from "node:util";
import { FULL_DISK } from "./faults/kinds.ts";
import { runFaults } from "./faults/run-faults.ts";
import { printTable } from "./support/timing.ts";

const { values: flags } = parseArgs({ options: { faults: { type: "string" }, seed: { type: "string" } } });
const { faults, counts, problems } = await runFaults(Number(flags.faults ?? 200), Number(flags.seed ?? 1));

const rows: [string, number][] = [
  ...faults,
  ["Loads completed", counts.loads],
  ["Runs of a load that were cut short", counts.failedLoads],
  ["API writes acknowledged", counts.writes],
  ["Requests that met a fault", counts.failedRequests],
  ["Pages read", counts.pages],
  ["Images checked at the end", counts.images],
  ["Problems", problems.length],
];
printTable(
  "Faults",
  ["", "Count"],
  rows.map(([name, count]) => [name, count.toLocaleString("en")]),
);
if (!faults.has(FULL_DISK))
  console.log("\nThe disk was never filled: that needs the right to mount, and 8 faults.");
for (const problem of problems.slice(0, 50)) console.log(problem);
if (problems.length > 0) process.exitCode = 1;
