import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findProcess } from "./processes.ts";

/** Leaves a file in `folder` that stands for this process, and gives the function that removes it. */
export function stakeClaim(folder: string): () => void {
  mkdirSync(folder, { recursive: true });
  const name = [process.pid, findProcess(process.pid)?.startedAt, randomBytes(4).toString("hex")].join("-");
  writeFileSync(join(folder, name), "");
  return () => rmSync(join(folder, name), { force: true });
}

/** Counts the claims of living processes, and clears away the others. */
export function countClaims(folder: string): number {
  mkdirSync(folder, { recursive: true });
  let living = 0;
  for (const name of readdirSync(folder)) {
    const [pid, startedAt] = name.split("-");
    if (startedAt !== undefined && findProcess(Number(pid))?.startedAt === startedAt) living++;
    else rmSync(join(folder, name), { force: true });
  }
  return living;
}

/** A lock between processes that cannot go stale: whoever finds theirs the only claim holds it. */
export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  for (;;) {
    const withdraw = stakeClaim(folder);
    try {
      if (countClaims(folder) === 1) return await work();
    } finally {
      withdraw();
    }
    await sleep(10 + Math.random() * 50);
  }
}
