import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findProcess } from "../../../src/db/embedded/processes.ts";

/** The id of the PostgreSQL that runs on a data folder, if one does. */
export function postmasterOf(dataDir) {
  try {
    const pid = Number.parseInt(readFileSync(join(dataDir, "postgres", "postmaster.pid"), "utf8"), 10);
    return findProcess(pid) && pid;
  } catch {
    return undefined;
  }
}

export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 60_000; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
  }
}
