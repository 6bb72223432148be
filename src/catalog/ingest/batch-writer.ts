import type { Database } from "../../db/database.ts";
import {
  errorCode,
  isBadValue,
  isRetryable,
  LOCK_TIMED_OUT,
  UNIQUE_VIOLATION,
} from "../../db/database-error.ts";
import type { PackedRows } from "../../db/packed-rows.ts";
import type { ImageTable } from "../../db/tables.ts";
import { growCollectionsTo } from "../collections/bounds.ts";
import { keyOf } from "../image-key.ts";
import { recordChange } from "../record-change.ts";
import type { Batch, Entry } from "./batch.ts";
import { upsertImages } from "./upsert-images.ts";

/** What became of a row: written, found there already, or refused by the database for this reason. */
export type Outcome = "written" | "existing" | Error;

const INTERNAL_ERROR = "XX000";

/** Images that are near each other then share pages, and a search reads fewer. */
const byPlace = (a: Entry, b: Entry): number => a.rank - b.rank;

/** Writes batches, each in one statement. */
export class BatchWriter {
  readonly #database: Database;
  readonly #existing: "replace" | "keep";
  /** COPY is twice as fast as an upsert, and fails on the first row that exists. */
  #expectNew = true;

  constructor(database: Database, existing: "replace" | "keep") {
    this.#database = database;
    this.#existing = existing;
  }

  /** Gives the outcome of each entry, in their order. */
  async write({ entries, bounds, rows }: Batch): Promise<Outcome[]> {
    // First, so that a collection's bounds hold its images wherever a load is cut short.
    await growCollectionsTo(this.#database.kysely, bounds);
    const outcomes = await this.#writeOrNarrow(rows, [...entries.values()]);
    if (outcomes.includes("written")) await recordChange(this.#database);
    return outcomes;
  }

  /** Halves a batch that the database refuses, until the rows at fault stand alone. */
  async #writeOrNarrow(rows: PackedRows, entries: Entry[]): Promise<Outcome[]> {
    try {
      if (this.#expectNew && (await this.#copy(rows, entries))) return entries.map(() => "written");
      return await this.#upsert(entries.map((entry) => rows.unpack(entry)));
    } catch (error) {
      if (!isBadValue(error)) throw error;
      if (entries.length === 1) return [error as Error];
      const half = entries.length >> 1;
      return [
        ...(await this.#writeOrNarrow(rows, entries.slice(0, half))),
        ...(await this.#writeOrNarrow(rows, entries.slice(half))),
      ];
    }
  }

  async #copy(rows: PackedRows, entries: Entry[]): Promise<boolean> {
    try {
      await this.#database.withConnection((client) => rows.copy(client, entries.toSorted(byPlace)));
      return true;
    } catch (error) {
      if ([UNIQUE_VIOLATION, LOCK_TIMED_OUT].includes(errorCode(error)) || isRetryable(error)) return false;
      // Citus gives this code to anything that a shard refuses in a COPY. An upsert tells the cause.
      if (errorCode(error) === INTERNAL_ERROR) return false;
      throw error;
    }
  }

  async #upsert(rows: ImageTable[]): Promise<Outcome[]> {
    const { written, allNew } = await this.#database.transaction(async (transaction) => {
      const sample = rows[rows.length >> 1];
      const found = await transaction
        .selectFrom("imagedescr")
        .select("id")
        .where("id", "=", sample.id)
        .where("collection", "=", sample.collection)
        .executeTakeFirst();
      const written = await upsertImages(transaction, rows, this.#existing);
      return { written, allNew: !found && written.size === rows.length };
    });
    this.#expectNew = allNew;
    return rows.map((row) => (written.has(keyOf(row)) ? "written" : "existing"));
  }
}
