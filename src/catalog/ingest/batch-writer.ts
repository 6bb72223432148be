import { copyImages } from "../../db/binary-copy.ts";
import type { Database } from "../../db/database.ts";
import { errorCode, isBadValue, isRetryable, UNIQUE_VIOLATION } from "../../db/database-error.ts";
import type { ImageTable } from "../../db/tables.ts";
import { growCollections } from "../collections/bounds.ts";
import { byKey, keyOf } from "../image-key.ts";
import { recordChange } from "../record-change.ts";
import { upsertImages } from "./upsert-images.ts";

/** What became of a row: written, found there already, or refused by the database for this reason. */
export type Outcome = "written" | "existing" | Error;

const INTERNAL_ERROR = "XX000";

/** Writes batches of rows with distinct keys, each batch in one statement. */
export class BatchWriter {
  readonly #database: Database;
  readonly #existing: "replace" | "keep";
  /** COPY is twice as fast as an upsert, and fails on the first row that exists. */
  #expectNew = true;

  constructor(database: Database, existing: "replace" | "keep") {
    this.#database = database;
    this.#existing = existing;
  }

  async write(rows: ImageTable[]): Promise<Outcome[]> {
    // First, so that a collection's bounds hold its images wherever a load is cut short.
    await growCollections(this.#database.kysely, rows);
    const outcomes = await this.#writeOrNarrow(rows);
    if (outcomes.includes("written")) await recordChange(this.#database);
    return outcomes;
  }

  /** Halves a batch that the database refuses, until the rows at fault stand alone. */
  async #writeOrNarrow(rows: ImageTable[]): Promise<Outcome[]> {
    try {
      if (this.#expectNew && (await this.#copy(rows))) return rows.map(() => "written");
      return await this.#upsert(rows);
    } catch (error) {
      if (!isBadValue(error)) throw error;
      if (rows.length === 1) return [error as Error];
      const half = rows.length >> 1;
      return [
        ...(await this.#writeOrNarrow(rows.slice(0, half))),
        ...(await this.#writeOrNarrow(rows.slice(half))),
      ];
    }
  }

  async #copy(rows: ImageTable[]): Promise<boolean> {
    try {
      await this.#database.withConnection((client) => copyImages(client, rows.toSorted(byKey)));
      return true;
    } catch (error) {
      if (errorCode(error) === UNIQUE_VIOLATION || isRetryable(error)) return false;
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
