import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { packagePath } from "../../src/package/package-root.ts";

/** Arguments for Node that run the built command, or one of the benchmark's own scripts. */
export const swath = (...args: string[]): string[] => [packagePath("dist/src/cli/main.js"), ...args];
export const script = (name: string, ...args: string[]): string[] => [
  "--import",
  "tsx",
  packagePath("bench", name),
  ...args,
];

/** The most memory that a process has held, in megabytes; NaN off Linux, or once it has ended. */
export function peakMegabytes({ pid }: ChildProcess): number {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
  } catch {
    return Number.NaN;
  }
}

export interface Run {
  seconds: number;
  megabytes: number;
}

/** Runs Node to its end, with its output going to `file` if one is named. */
export async function run(args: string[], file?: string): Promise<Run> {
  const started = performance.now();
  const output = file === undefined ? "ignore" : openSync(file, "w");
  const child = spawn(process.execPath, args, { stdio: ["ignore", output, "inherit"] });
  if (output !== "ignore") closeSync(output);
  let megabytes = Number.NaN;
  const watch = setInterval(() => {
    megabytes = peakMegabytes(child) || megabytes;
  }, 100);
  const [code] = await once(child, "exit");
  clearInterval(watch);
  if (code !== 0) throw new Error(`${args.slice(0, 3).join(" ")} failed.`);
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

export interface Server {
  url: string;
  child: ChildProcess;
  stop(): Promise<unknown>;
}

/** Starts a server that announces its address on standard error, which goes to `logFile`. */
export async function serve(args: string[], logFile: string): Promise<Server> {
  const log = openSync(logFile, "w");
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", log] });
  closeSync(log);
  const ended = once(child, "exit");
  while (child.exitCode === null) {
    const url = /serving at (\S+)\n/.exec(readFileSync(logFile, "utf8"))?.[1];
    if (url) return { url, child, stop: () => (child.kill() ? ended : Promise.resolve()) };
    await sleep(50);
  }
  throw new Error(readFileSync(logFile, "utf8"));
}
