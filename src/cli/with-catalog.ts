import { constants } from "node:os";
import type { Command } from "commander";
import { type Catalog, openCatalog } from "../catalog/catalog.ts";
import type { ConnectOptions } from "../db/connect.ts";
import { catalogSettings } from "./environment.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function databaseOf(command: Command): ConnectOptions {
  const { dataDir, databaseUrl } = command.optsWithGlobals();
  if (dataDir !== undefined && databaseUrl !== undefined)
    command.error("error: give --data-dir or --database-url, not both");
  return { dataDir, databaseUrl };
}

/** Lets `work` take the next signal for itself, to end in its own time. A second one ends the process. */
export type UntilSignal = () => Promise<void>;

/** Opens the catalog for a command, and closes it however the command ends. */
export async function withCatalog<T>(
  command: Command,
  work: (catalog: Catalog, untilSignal: UntilSignal) => Promise<T>,
): Promise<T> {
  const opening = openCatalog({ ...databaseOf(command), ...catalogSettings() });
  let takeSignal: (() => void) | undefined;
  const onSignal = async (signal: (typeof SIGNALS)[number]): Promise<void> => {
    const taker = takeSignal;
    takeSignal = undefined;
    if (taker) return taker();
    const code = 128 + constants.signals[signal];
    // The command is about to lose its database, and has nothing more to say.
    process.stderr.write = () => true;
    await opening.then((catalog) => catalog.connections.embedded?.leave()).finally(() => process.exit(code));
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);

  const catalog = await opening;
  try {
    return await work(catalog, () => new Promise((resolve) => (takeSignal = resolve)));
  } finally {
    await catalog.close();
  }
}
