import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Catalog, openCatalog } from "../../src/index.ts";
import { loader, reader, writer } from "./clients.ts";
import { mountDisk } from "./disk.ts";
import { type Fault, faultKinds } from "./kinds.ts";
import { imageOf, isWhole, keyOf } from "./ledger.ts";
import { below, type Random, randomStream } from "./random.ts";
import { startRelay } from "./relay.ts";
import { PATIENCE_MS, Rig } from "./rig.ts";

export interface FaultReport {
  /** How many there were of each kind. */
  faults: Map<string, number>;
  counts: Rig["counts"] & { loads: number; writes: number; images: number };
  problems: string[];
}

/** A short log recovers quickly, and one that needs new files can meet a full disk itself. */
const SETTINGS = ["max_wal_size = '64MB'", "wal_recycle = off", "shared_buffers = '64MB'"];
/** The share of faults that strike before the recovery from the last one is over. */
const OVERLAPPING = 0.25;

async function until(condition: () => boolean | Promise<boolean>, what: string): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; !(await condition()); await sleep(20)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}

/** Nothing here restarts PostgreSQL: that is up to the commands. */
async function recovery(rig: Rig): Promise<void> {
  for (const server of [0, 1]) {
    await until(
      async () => (await rig.request(server, "GET", "/healthz")) !== undefined,
      "a server to recover",
    );
  }
}

/** A collection's bounds must hold its images at every moment, since any moment can be the last. */
async function checkBounds(rig: Rig): Promise<void> {
  const outside = "SELECT i.id FROM ImageDescr i, Collections c WHERE i.datetime > c.latest LIMIT 1";
  for (const { id } of await rig.sql(outside).catch(() => [])) {
    rig.problems.push(`${id} is stored, and outside its collection's extent.`);
  }
}

async function inflict(
  rig: Rig,
  kinds: Map<string, Fault>,
  count: number,
  random: Random,
): Promise<FaultReport["faults"]> {
  const tally = new Map<string, number>();
  // Dealt from a deck, so that a short run has every kind.
  let deck: [string, Fault][] = [];
  await recovery(rig);
  for (let dealt = 0; dealt < count; dealt++) {
    if (deck.length === 0) deck = [...kinds];
    const [[name, strike]] = deck.splice(below(random, deck.length), 1);
    await sleep(1000 * random());
    await until(strike, `the fault "${name}"`);
    tally.set(name, (tally.get(name) ?? 0) + 1);
    if (random() >= OVERLAPPING) await recovery(rig);
    await checkBounds(rig);
  }
  await recovery(rig);
  return tally;
}

async function audit(rig: Rig, catalog: Catalog): Promise<FaultReport["counts"]> {
  const stored = new Map<number, number>();
  for await (const text of catalog.streamText()) {
    const image = JSON.parse(text);
    if (!isWhole(image)) rig.problems.push(`${image.id} is half written.`);
    stored.set(keyOf(image.id), image.properties.version);
  }
  for (const problem of rig.ledger.judge(stored)) rig.problems.push(problem);
  const acknowledged = rig.ledger.writes.filter(({ acknowledgedAt }) => acknowledgedAt < Infinity);
  const loads = acknowledged.filter(({ kind }) => kind === "load").length;
  return { ...rig.counts, loads, writes: acknowledged.length - loads, images: stored.size };
}

/** Inflicts faults on two servers, two loaders and their database, then checks what every client was told. */
export async function runFaults(count: number, seed: number): Promise<FaultReport> {
  const folder = mkdtempSync(join(tmpdir(), "swath-faults-"));
  mkdirSync(join(folder, "disk"));
  const disk = mountDisk(join(folder, "disk"));
  const rig = new Rig(join(folder, "disk", "catalog"));
  const relay = await startRelay(() => rig.currentUrl);
  let streams = 0;
  const random = (): Random => randomStream(seed, streams++);
  const start = (works: Promise<void>[]): Promise<unknown> =>
    Promise.all(works.map((work) => work.catch((error) => rig.problems.push(String(error)))));
  let catalog: Catalog | undefined;
  let servers: Promise<unknown> | undefined;
  let clients: Promise<unknown> | undefined;
  const stopServers = (): Promise<unknown> | undefined => {
    rig.isOver = true;
    for (const child of rig.running.serve) child.kill("SIGTERM");
    return servers;
  };
  try {
    catalog = await openCatalog({ dataDir: rig.dataDir });
    rig.databaseUrl = catalog.connections.primary.url;
    for (const setting of SETTINGS) await rig.sql(`ALTER SYSTEM SET ${setting}`);
    await rig.sql("SELECT pg_reload_conf()");
    await catalog.ingest([imageOf(0, rig.ledger.open("load", [0]).version)]);

    const databases = [
      ["--data-dir", rig.dataDir],
      ["--database-url", relay.reroute(rig.databaseUrl)],
    ];
    servers = start(databases.map((database, i) => rig.keepServing(i, database)));
    clients = start(
      databases.flatMap((database) => [
        loader(rig, random(), folder, database),
        writer(rig, random()),
        reader(rig, random()),
      ]),
    );
    const faults = await inflict(rig, faultKinds(rig, random(), relay, disk), count, random());
    await Promise.all([stopServers(), clients]);
    return { faults, counts: await audit(rig, catalog), problems: rig.problems };
  } finally {
    disk?.makeRoom();
    await Promise.all([stopServers(), clients]);
    relay.close();
    await catalog?.close();
    disk?.unmount();
    rmSync(folder, { recursive: true });
  }
}
