import { connect } from "node:net";
import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import type { Statement } from "../sql/sql.ts";
import { type RowDecoder, rowDecoder } from "./binary-rows.ts";
import { COLUMN_TYPES } from "./column-types.ts";
import { isRetryable, isUnavailable } from "./database-error.ts";
import { repeatStatement } from "./repeat-statement.ts";
import { RowTap } from "./row-tap.ts";
import type { Tables } from "./tables.ts";

export interface DatabaseOptions {
  /** The most connections to hold. */
  connections?: number | undefined;
  /** Called when the server cannot be reached; gives its URL once it is back. */
  revive?: (() => Promise<string>) | undefined;
  /** Must succeed before the first connection is made. After a failure, the next use tries it again. */
  prepare?: (() => Promise<void>) | undefined;
}

export interface RunOptions<Row> {
  /** Aborting cancels the statement on the server. */
  signal?: AbortSignal | undefined;
  /** Keeps one plan of the statement, for any values, on its connection for as long as this stays the same. */
  planEpoch?: number | undefined;
  /** A column of text that may come as a Buffer, for passing on as it is. */
  asBytes?: string | undefined;
  /** Gets each row as it arrives, if the statement is kept; otherwise none. It must not throw. */
  onRow?: ((row: Row) => void) | undefined;
}

/** What pg learns when it connects, and does not declare. */
type Connection = pg.PoolClient & { processID: number; secretKey: number; host: string; port: number };

interface Session {
  /** How to read the rows of each statement that is prepared on the connection. */
  decoders: Map<string, RowDecoder<unknown> | undefined>;
  tap: RowTap;
  keepsPlans: boolean;
}

// Statements stay prepared for the life of a connection, so their number has to be bounded.
const MOST_PREPARED = 200;
const LONGEST_PREPARED = 16_000;
const CANCEL_REQUEST_CODE = 80877102;
const TRANSACTION_ATTEMPTS = 5;

const ignore = (): void => {};

/** A pool of connections, with Kysely on top. */
export class Database {
  readonly kysely: Kysely<Tables>;
  readonly #pool: pg.Pool;
  readonly #revive: DatabaseOptions["revive"];
  readonly #sessions = new WeakMap<pg.PoolClient, Session>();
  readonly #statementNames = new Map<string, string>();
  #prepare: DatabaseOptions["prepare"];
  #preparing: Promise<void> | undefined;
  #behindPooler = false;

  constructor(url: string, { connections = 10, revive, prepare }: DatabaseOptions = {}) {
    this.#revive = revive;
    this.#prepare = prepare;
    this.#pool = new pg.Pool({
      connectionString: url,
      max: connections,
      types: COLUMN_TYPES,
      fallback_application_name: "swath",
      connectionTimeoutMillis: 10_000,
      idleTimeoutMillis: 60_000,
      keepAlive: true,
    });
    // A lost connection fails the statement that uses it; unheard, its event would end the process.
    this.#pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));
    const pool = { connect: () => this.#connect(false), end: async () => {} };
    this.kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
  }

  get url(): string {
    return this.#pool.options.connectionString as string;
  }

  /** Runs one statement, for callers that need to cancel it or to keep it planned. */
  run<Row>(
    { sql: text, parameters }: Statement<Row>,
    { signal, planEpoch, asBytes, onRow }: RunOptions<Row> = {},
  ): Promise<Row[]> {
    const name = planEpoch === undefined ? undefined : this.#statementName(text, planEpoch);
    const use = async (client: pg.PoolClient): Promise<Row[]> => {
      const { decoders, tap, keepsPlans } = this.#sessions.get(client) as Session;
      const decode = name && decoders.get(name);
      if (decode) return repeatStatement(client, tap, name, parameters, decode as RowDecoder<Row>, onRow);
      const { rows, fields } = await client.query({
        text,
        values: parameters as unknown[],
        name: keepsPlans ? name : undefined,
      });
      if (name && keepsPlans) decoders.set(name, rowDecoder(fields, asBytes));
      return rows;
    };
    return this.#lend(use, signal, name !== undefined);
  }

  /** Lends a connection. Aborting cancels whatever it is running. */
  withConnection<T>(use: (client: pg.PoolClient) => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.#lend(use, signal, false);
  }

  /** Runs `work` in a transaction, again if it is the one that loses a deadlock. */
  async transaction<T>(work: (transaction: Kysely<Tables>) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.kysely.transaction().execute(work);
      } catch (error) {
        if (!isRetryable(error) || attempt === TRANSACTION_ATTEMPTS) throw error;
      }
    }
  }

  close(): Promise<void> {
    return this.#pool.end();
  }

  async #lend<T>(
    use: (client: pg.PoolClient) => Promise<T>,
    signal: AbortSignal | undefined,
    keepPlans: boolean,
  ): Promise<T> {
    const client = await this.#connect(keepPlans);
    const cancel = (): void => cancelStatement(client);
    let broken = false;
    signal?.addEventListener("abort", cancel);
    try {
      signal?.throwIfAborted();
      return await use(client);
    } catch (error) {
      broken = isUnavailable(error);
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener("abort", cancel);
      // A cancellation can arrive late, so it must find no other statement on this connection.
      client.release(broken || signal?.aborted);
    }
  }

  async #connect(keepPlans: boolean): Promise<Connection> {
    if (this.#prepare) {
      this.#preparing ??= this.#prepare().finally(() => (this.#preparing = undefined));
      await this.#preparing;
      this.#prepare = undefined;
    }
    const client = (await this.#pool.connect().catch((error) => this.#reconnect(error))) as Connection;
    try {
      const session = this.#sessions.get(client) ?? (await this.#setUpSession(client));
      // Left to itself, PostgreSQL plans some of the kept statements anew on every run.
      if (session.keepsPlans !== keepPlans && !this.#behindPooler) {
        await client.query(`SET plan_cache_mode = ${keepPlans ? "force_generic_plan" : "auto"}`);
        session.keepsPlans = keepPlans;
      }
      return client;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  async #reconnect(error: unknown): Promise<pg.PoolClient> {
    if (!this.#revive || !isUnavailable(error)) throw error;
    this.#pool.options.connectionString = await this.#revive();
    return this.#pool.connect();
  }

  async #setUpSession(client: Connection): Promise<Session> {
    // PgBouncer carries these three from one server connection to the next.
    await client.query("SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET standard_conforming_strings = on");
    // A pooler makes up the process id that it announces. It keeps no other session state.
    const { rows } = await client.query("SELECT pg_backend_pid() AS pid");
    this.#behindPooler ||= rows[0].pid !== client.processID;
    if (!this.#behindPooler) await client.query("SET jit = off; SET extra_float_digits = 1");
    const session: Session = {
      decoders: new Map(),
      tap: new RowTap(client.connection.stream),
      keepsPlans: false,
    };
    this.#sessions.set(client, session);
    return session;
  }

  #statementName(text: string, epoch: number): string | undefined {
    if (this.#behindPooler || text.length > LONGEST_PREPARED) return undefined;
    const names = this.#statementNames;
    if (!names.has(text) && names.size < MOST_PREPARED) names.set(text, `swath_${names.size}`);
    return names.has(text) ? `${names.get(text)}_${epoch}` : undefined;
  }
}

/** Sends the protocol's CancelRequest, which needs no free connection and passes through poolers. */
function cancelStatement({ host, port, processID, secretKey }: Connection): void {
  const request = Buffer.alloc(16);
  for (const [i, word] of [16, CANCEL_REQUEST_CODE, processID, secretKey].entries()) {
    request.writeInt32BE(word, 4 * i);
  }
  const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  socket.on("error", ignore).setTimeout(10_000, () => socket.destroy());
  socket.write(request);
}
