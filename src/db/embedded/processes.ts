import { existsSync, readFileSync, statSync } from "node:fs";
import { errorCode } from "../database-error.ts";

export const HAS_PROC = existsSync("/proc/self/stat");

export interface RunningProcess {
  /** Known on Linux only, as is `startedAt`, which tells a process from a later one with its id. */
  command?: string;
  startedAt: string;
}

/** The process with this id, unless it has ended. */
export function findProcess(pid: number): RunningProcess | undefined {
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  try {
    if (!HAS_PROC) return process.kill(pid, 0) && { startedAt: "0" };
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const isZombie = fields[0] === "Z";
    return isZombie ? undefined : { command: /\((.*)\)/s.exec(stat)?.[1], startedAt: fields[19] };
  } catch (error) {
    return errorCode(error) === "EPERM" ? { startedAt: "0" } : undefined;
  }
}

/** Names a living process at work in a folder. It fits no later process with its id, and no copy of the folder. */
export function markOf(pid: number, folder: string): string | undefined {
  const running = findProcess(pid);
  return running && `${pid}-${running.startedAt}-${statSync(folder, { bigint: true }).ino}`;
}
