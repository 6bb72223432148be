import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, SetupError } from "../database-error.ts";
import { countClaims, stakeClaim, withLock } from "./claims.ts";
import { Cluster, USER } from "./cluster.ts";
import { freePort } from "./free-port.ts";

// The backends of a killed server take a moment to let go of its memory, and a port can be snatched.
const START_ATTEMPTS = 20;
const PASSING_FAILURE = /still in use|could not create any TCP\/IP sockets|lock file .* already exists/;

/** The PostgreSQL in a data folder, shared by every process that uses it and stopped by the last. */
export class EmbeddedServer {
  readonly #dataDir: string;
  #leave: (() => void) | undefined;
  #starting: Promise<string> | undefined;

  constructor(dataDir: string) {
    this.#dataDir = resolve(dataDir);
  }

  /** Makes sure that the server runs, counts this process among its users, and gives its URL. */
  join(): Promise<string> {
    this.#starting ??= this.#locked(async (cluster) => {
      const port = await this.#ensureRunning(cluster);
      this.#leave ??= stakeClaim(this.#path("users"));
      return `postgresql://${USER}:${this.#password()}@127.0.0.1:${port}/${USER}`;
    }).finally(() => (this.#starting = undefined));
    return this.#starting;
  }

  /** Stops the server unless another process uses it or it is kept running. */
  async leave(): Promise<void> {
    if (!this.#leave || !existsSync(this.#dataDir)) return;
    await this.#locked(async (cluster) => {
      this.#leave?.();
      this.#leave = undefined;
      if (countClaims(this.#path("users")) === 0 && !existsSync(this.#path("keep-running")))
        await cluster.stop();
    });
  }

  /** Keeps the server up for other SQL clients, until `stop`. */
  keepRunning(): void {
    writeFileSync(this.#path("keep-running"), "");
  }

  /** Stops the server now if no command uses it, else with the last of them. Gives their number. */
  async stop(): Promise<number> {
    if (!existsSync(this.#dataDir)) return 0;
    return this.#locked(async (cluster) => {
      rmSync(this.#path("keep-running"), { force: true });
      const users = countClaims(this.#path("users"));
      if (users === 0) await cluster.stop();
      return users;
    });
  }

  #path(name: string): string {
    return join(this.#dataDir, name);
  }

  async #locked<T>(work: (cluster: Cluster) => Promise<T>): Promise<T> {
    try {
      mkdirSync(this.#dataDir, { recursive: true, mode: 0o700 });
      return await withLock(this.#path("lock"), () => work(new Cluster(this.#dataDir)));
    } catch (cause) {
      if (!/^E(ACCES|PERM|ROFS|EXIST|NOTDIR|NOTEMPTY|NOENT)$/.test(errorCode(cause))) throw cause;
      throw new SetupError(
        `Cannot keep a catalog in ${this.#dataDir} (${(cause as Error).message}). Give --data-dir a folder of your own.`,
        { cause },
      );
    }
  }

  #password(): string {
    return readFileSync(this.#path("password"), "utf8").trim();
  }

  async #ensureRunning(cluster: Cluster): Promise<number> {
    if (!cluster.exists) {
      writeFileSync(this.#path("password"), randomBytes(24).toString("hex"), { mode: 0o600, flush: true });
      await cluster.create(this.#password());
    }
    for (let running = cluster.postmaster(); running; running = cluster.postmaster()) {
      if (running.ready) return running.port;
      await sleep(20);
    }
    // The same port as last time, so that a URL saved in another tool goes on working.
    const portFile = this.#path("port");
    const lastPort = existsSync(portFile) ? Number(readFileSync(portFile, "utf8")) || 0 : 0;
    for (let attempt = 1; ; attempt++) {
      try {
        const port = await freePort(lastPort);
        await cluster.start(port);
        writeFileSync(portFile, String(port));
        return port;
      } catch (error) {
        if (attempt === START_ATTEMPTS || !PASSING_FAILURE.test((error as Error).message)) throw error;
        await sleep(100 * attempt);
      }
    }
  }
}
