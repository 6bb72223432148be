import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { markOf } from "./processes.ts";

const CLAIM = /^((\d+)-\d+-\d+)-[0-9a-f]{8}$/g;

/** Leaves a file in `folder` that stands for this process, and gives the function that removes it. */
export function stakeClaim(folder: string): () => void {
  mkdirSync(folder, { recursive: true });
  const file = join(folder, `${markOf(process.pid, folder)}-${randomBytes(4).toString("hex")}`);
  writeFileSync(file, "");
  return () => rmSync(file, { force: true });
}

/** Counts the claims of living processes, and clears away the others. */
export function countClaims(folder: string): number {
  mkdirSync(folder, { recursive: true });
  let living = 0;
  for (const [name, mark, pid] of readdirSync(folder).flatMap((file) => [...file.matchAll(CLAIM)])) {
    if (markOf(Number(pid), folder) === mark) living++;
    else rmSync(join(folder, name), { force: true });
  }
  return living;
}

/** A lock between processes that cannot go stale: whoever finds theirs the only claim holds it. */
export function tryLock(folder: string): (() => void) | undefined {
  const withdraw = stakeClaim(folder);
  if (countClaims(folder) === 1) return withdraw;
  withdraw();
  return undefined;
}

export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  for (;;) {
    const unlock = tryLock(folder);
    try {
      if (unlock) return await work();
    } finally {
      unlock?.();
    }
    await sleep(10 + Math.random() * 50);
  }
}
