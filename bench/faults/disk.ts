import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, rmSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { errorCode } from "../../src/db/database-error.ts";

const ROOMY_BYTES = 8 * 2 ** 30;
const SLACK_BYTES = 40 * 2 ** 20;

/** A file system in memory that can be made truly full. */
export interface Disk {
  fill(): void;
  makeRoom(): void;
  unmount(): void;
}

/** Mounts one on `folder`, where this user may. */
export function mountDisk(folder: string): Disk | undefined {
  if (spawnSync("mount", ["-t", "tmpfs", "-o", `size=${ROOMY_BYTES}`, "tmpfs", folder]).status !== 0) {
    return undefined;
  }
  const ballast = join(folder, "ballast");
  const resize = (bytes: number): unknown => execFileSync("mount", ["-o", `remount,size=${bytes}`, folder]);
  return {
    fill(): void {
      const { blocks, bfree, bsize } = statfsSync(folder);
      resize((blocks - bfree) * bsize + SLACK_BYTES);
      try {
        for (;;) appendFileSync(ballast, Buffer.alloc(2 ** 20));
      } catch (error) {
        if (errorCode(error) !== "ENOSPC") throw error;
      }
    },
    makeRoom(): void {
      rmSync(ballast, { force: true });
      resize(ROOMY_BYTES);
    },
    unmount: () => void execFileSync("umount", ["--lazy", folder]),
  };
}
