import { Database } from "./database.ts";
import { errorCode, isUnavailable, SetupError } from "./database-error.ts";
import { EmbeddedServer } from "./embedded/embedded-server.ts";
import { migrate } from "./migrate.ts";

export interface ConnectOptions {
  /** Any PostgreSQL 15 or later. Defaults to `DATABASE_URL`, unless `dataDir` is given. */
  databaseUrl?: string | undefined;
  /** The folder of the embedded PostgreSQL, used when there is no URL. Defaults to `SWATH_DATA_DIR`, then `.swath`. */
  dataDir?: string | undefined;
  /** A replica for searches. Defaults to `DATABASE_READ_URL`, unless the database is embedded. */
  readUrl?: string | undefined;
  /** The most connections to each database; 10 by default. */
  connections?: number | undefined;
}

export interface Connections {
  primary: Database;
  /** The replica, or else the primary. */
  reader: Database;
  embedded: EmbeddedServer | undefined;
  /** The migrations and functions that connecting installed. */
  installed: string[];
  close(): Promise<void>;
}

/** Where the options and the environment say that the database is. */
export function locate({ databaseUrl, dataDir }: ConnectOptions): string | EmbeddedServer {
  const url = databaseUrl ?? (dataDir === undefined ? process.env.DATABASE_URL : undefined);
  if (!url) return new EmbeddedServer(dataDir ?? (process.env.SWATH_DATA_DIR || ".swath"));
  if (/^(postgres(ql)?|socket):/.test(url)) return url;
  throw new SetupError("The database URL must look like postgresql://user:password@host:5432/database.");
}

/** Bad credentials or a missing database. */
const REFUSED = /^(28...|3D000)$/;

function explain(error: unknown, url: string): unknown {
  if (!isUnavailable(error) && !REFUSED.test(errorCode(error))) return error;
  const place = url.replace(/^[^/]*\/\/(.*@)?/, "").replace(/\?.*/, "");
  const reason = (error as Error).message || errorCode(error);
  return new SetupError(
    `Cannot use the database at ${place}: ${reason}. Check the URL, and that the server is running.`,
    { cause: error },
  );
}

/** Starts the embedded server if that is the database, connects, and migrates. */
export async function connect(options: ConnectOptions): Promise<Connections> {
  const place = locate(options);
  const embedded = typeof place === "string" ? undefined : place;
  const url = typeof place === "string" ? place : await place.join();
  const readUrl = options.readUrl ?? (embedded ? undefined : process.env.DATABASE_READ_URL);
  const { connections } = options;

  const primary = new Database(url, { connections, revive: embedded && (() => embedded.join()) });
  const reader = readUrl ? new Database(readUrl, { connections }) : primary;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= Promise.all([...new Set([primary, reader])].map((database) => database.close())).then(() =>
      embedded?.leave(),
    ));
  try {
    return { primary, reader, embedded, installed: await migrate(primary), close };
  } catch (error) {
    await close();
    throw explain(error, url);
  }
}
