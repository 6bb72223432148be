import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { readIfPresent } from "../../src/db/embedded/files.ts";
import { swath } from "../support/processes.ts";
import { Ledger, TILES } from "./ledger.ts";

export const WRITE_TOKEN = "faults";
/** Whatever takes longer than this is taken to hang. */
export const PATIENCE_MS = 120_000;

/** A stack trace is a failure that nobody foresaw, as is a line that the server logs as an error. */
const UNFORESEEN = /^.*(deadlock|\n\s+at |"level":[56]0).*/m;

export interface Ended {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** What the clients and the faults of one run share. */
export class Rig {
  readonly ledger = new Ledger();
  readonly problems: string[] = [];
  readonly counts = { failedLoads: 0, failedRequests: 0, pages: 0 };
  /** The keys in each tile that a finished load has stored. */
  readonly loaded: number[][] = Array.from({ length: TILES }, () => []);
  readonly running = { ingest: new Set<ChildProcess>(), serve: new Set<ChildProcess>() };
  readonly serverUrls: string[] = [];
  readonly dataDir: string;
  /** Of the embedded server, once it has been made. */
  databaseUrl = "";
  isOver = false;

  constructor(dataDir: string) {
    this.dataDir = dataDir;
  }

  get postmaster(): number | undefined {
    return (
      Number.parseInt(readIfPresent(join(this.dataDir, "postgres", "postmaster.pid")) ?? "", 10) || undefined
    );
  }

  /** A server that starts again may have to take another port. */
  get currentUrl(): string {
    return Object.assign(new URL(this.databaseUrl), { port: readIfPresent(join(this.dataDir, "port")) }).href;
  }

  async sql(text: string): Promise<pg.QueryResultRow[]> {
    const client = new pg.Client(this.currentUrl);
    await client.on("error", () => {}).connect();
    return (await client.query(text).finally(() => client.end())).rows;
  }

  /** Runs a command to its end, and notes whatever it should never print. */
  async run(name: "ingest" | "serve", args: string[], onStderr?: (text: string) => void): Promise<Ended> {
    const child = spawn(process.execPath, swath(name, ...args), {
      env: { SWATH_WRITE_TOKEN: WRITE_TOKEN },
      ...(name === "ingest" && { timeout: PATIENCE_MS }),
    });
    this.running[name].add(child);
    const output = { stdout: "", stderr: "" };
    child.stdout.on("data", (chunk) => (output.stdout += chunk));
    child.stderr.on("data", (chunk) => {
      output.stderr += chunk;
      onStderr?.(output.stderr);
    });
    const [code, signal] = await once(child, "close");
    this.running[name].delete(child);
    const at = output.stderr.search(UNFORESEEN);
    const explained =
      signal === "SIGKILL" ||
      (name === "serve" && this.isOver) ||
      code === 0 ||
      /^error: /m.test(output.stderr);
    if (at >= 0 || !explained) {
      this.problems.push(
        `swath ${name} ended with ${code ?? signal}: ${output.stderr.slice(Math.max(at, 0)).slice(0, 1500)}`,
      );
    }
    return { code, ...output };
  }

  /** Keeps a server running, as a supervisor would. */
  async keepServing(index: number, database: string[]): Promise<void> {
    while (!this.isOver) {
      let url: string | undefined;
      const { code, stderr } = await this.run(
        "serve",
        ["--port", "0", "--log-level", "warn", ...database],
        (text) => {
          url ??= /serving at (\S+)\n/.exec(text)?.[1];
          this.serverUrls[index] = url ?? "";
        },
      );
      this.serverUrls[index] = "";
      if (url && code !== null && !this.isOver)
        this.problems.push(`A server ended by itself: ${stderr.slice(-1500)}`);
    }
  }

  /** Gives undefined for the two ways in which a fault may show: no answer, and 503. */
  async request(server: number, method: string, path: string, body?: object): Promise<string | undefined> {
    try {
      if (!this.serverUrls[server]) throw new Error("The server is down.");
      const response = await fetch(this.serverUrls[server] + path, {
        method,
        headers: { authorization: `Bearer ${WRITE_TOKEN}`, "content-type": "application/json" },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      const text = await response.text();
      if (response.ok) return text;
      if (response.status !== 503)
        this.problems.push(`${method} ${path} answered ${response.status}: ${text}`);
    } catch (error) {
      if ((error as Error).name === "TimeoutError") this.problems.push(`${method} ${path} hung.`);
    }
    this.counts.failedRequests++;
    await sleep(100);
    return undefined;
  }
}
