import { execFile, type SpawnOptions, spawn } from "node:child_process";
import {
  appendFileSync,
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { SetupError } from "../database-error.ts";
import { type Binaries, findBinaries } from "./binaries.ts";
import { findProcess, HAS_PROC } from "./processes.ts";
import { tuning } from "./tuning.ts";

export const USER = "swath";
const NOBODY = 65534;
const ACCESS = ["all", "replication"].map((use) => `host ${use} all 127.0.0.1/32 scram-sha-256\n`).join("");
const STOP_SECONDS = 600;

interface Postmaster {
  port: number;
  ready: boolean;
}

/** One PostgreSQL data folder and the server on it. Callers hold the catalog's lock. */
export class Cluster {
  readonly #folder: string;
  readonly #log: string;
  readonly #owner: { uid: number; gid: number } | undefined;
  readonly #binaries: Binaries;

  constructor(dataDir: string) {
    this.#folder = join(dataDir, "postgres");
    this.#log = join(dataDir, "postgres.log");
    // PostgreSQL refuses to run as root.
    if (process.getuid?.() === 0) {
      const existing = statSync(this.#folder, { throwIfNoEntry: false });
      this.#owner = { uid: existing?.uid || NOBODY, gid: existing?.gid || NOBODY };
    }
    this.#binaries = findBinaries(this.#owner !== undefined);
  }

  get exists(): boolean {
    return existsSync(join(this.#folder, "PG_VERSION"));
  }

  /** Builds the folder aside and then moves it in, so that an interruption leaves nothing half made. */
  async create(password: string): Promise<void> {
    const draft = `${this.#folder}-new`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { mode: 0o700 });
    if (this.#owner) chownSync(draft, this.#owner.uid, this.#owner.gid);
    const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"];
    await this.#run(draft, "initdb", [`--username=${USER}`, "--auth=reject", ...locale]);
    writeFileSync(join(draft, "pg_hba.conf"), ACCESS);
    const bootstrap = `ALTER ROLE ${USER} PASSWORD '${password}'\nCREATE DATABASE ${USER}\n`;
    await this.#run(draft, "postgres", ["--single", "-c", "exit_on_error=on", "postgres"], bootstrap);
    appendFileSync(join(draft, "postgresql.conf"), "include_if_exists = 'swath.conf'\n");
    renameSync(draft, this.#folder);
  }

  /** The running server, if there is one. A lock file that a dead one left is removed. */
  postmaster(): Postmaster | undefined {
    const lockFile = join(this.#folder, "postmaster.pid");
    const lines = readIfPresent(lockFile)?.split("\n");
    if (!lines) return undefined;
    const running = findProcess(Number(lines[0]));
    if (!running || (running.command ?? "postgres") !== "postgres") {
      rmSync(lockFile, { force: true });
      return undefined;
    }
    const status = lines[7]?.trim();
    return { port: Number(lines[3]), ready: status === "ready" };
  }

  /** Starts the server and waits for it, however long its recovery takes. */
  async start(port: number): Promise<void> {
    this.#checkVersion();
    this.#writeTuning();
    const settings = { port, listen_addresses: "127.0.0.1", unix_socket_directories: "" };
    const flags = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
    const log = openSync(this.#log, "w", 0o600);
    const options: SpawnOptions = {
      ...this.#spawnOptions(this.#folder),
      detached: true,
      stdio: ["ignore", log, log],
    };
    let ended: string | undefined;
    spawn(join(this.#binaries.folder, "postgres"), flags, options)
      .on("error", (error) => (ended = error.message))
      .on("exit", () => (ended = readIfPresent(this.#log)?.trim().split("\n").slice(-4).join("\n") ?? ""))
      .unref();
    closeSync(log);
    while (readIfPresent(join(this.#folder, "postmaster.pid"))?.split("\n")[7]?.trim() !== "ready") {
      if (ended !== undefined) throw new SetupError(`PostgreSQL did not start in ${this.#folder}:\n${ended}`);
      await sleep(10);
    }
  }

  async stop(): Promise<void> {
    if (!this.postmaster()) return;
    await this.#run(this.#folder, "pg_ctl", ["stop", "--mode=fast", "--no-wait"]);
    const deadline = Date.now() + STOP_SECONDS * 1000;
    while (this.postmaster() && Date.now() < deadline) await sleep(10);
  }

  #checkVersion(): void {
    const found = readFileSync(join(this.#folder, "PG_VERSION"), "utf8").trim();
    const { majorVersion } = this.#binaries;
    if (found === majorVersion) return;
    throw new SetupError(
      `${this.#folder} was made by PostgreSQL ${found}, and this Swath embeds PostgreSQL ${majorVersion}. ` +
        `Run "swath backup" with the Swath that made it (or with DATABASE_URL naming a PostgreSQL ${found} started on that folder), ` +
        `then "swath restore" with this one into a new --data-dir.`,
    );
  }

  #writeTuning(): void {
    const file = join(this.#folder, "swath.conf");
    const lines = Object.entries(tuning()).map(([name, value]) => `${name} = '${value}'\n`);
    rmSync(file, { force: true });
    writeFileSync(file, `# Written at every start. ALTER SYSTEM overrides it.\n${lines.join("")}`, {
      flag: "wx",
    });
    if (this.#owner) chownSync(file, this.#owner.uid, this.#owner.gid);
  }

  #spawnOptions(folder: string): SpawnOptions {
    // The other user may have no right to pass through the folders above, such as /root. A process
    // that starts inside its folder can still name it this way.
    const PGDATA = this.#owner && HAS_PROC ? "/proc/self/cwd" : folder;
    const { PATH, SystemRoot } = process.env;
    return {
      ...this.#owner,
      cwd: folder,
      env: { PATH, SystemRoot, PGDATA, LC_ALL: "C", TZ: "UTC" },
      windowsHide: true,
    };
  }

  async #run(folder: string, program: string, flags: string[], input = ""): Promise<void> {
    const running = promisify(execFile)(
      join(this.#binaries.folder, program),
      flags,
      this.#spawnOptions(folder),
    );
    running.child.stdin?.on("error", () => {}).end(input);
    try {
      await running;
    } catch (cause) {
      const { stderr, message } = cause as { stderr?: string; message: string };
      throw new SetupError(`${program} failed in ${folder}: ${stderr?.trim() || message}`, { cause });
    }
  }
}

function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
}
