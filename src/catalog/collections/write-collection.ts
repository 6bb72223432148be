import type { Kysely } from "kysely";
import type { Database } from "../../db/database.ts";
import type { Tables } from "../../db/tables.ts";
import { EDGES_PROPERTY } from "../ingest/read-document.ts";
import { recordChange } from "../record-change.ts";
import { rereadImages } from "./edges.ts";
import type { CheckedCollection } from "./read-collection.ts";

/** Locks a collection's row, making it if need be, and gives its document. */
export async function lockCollection(transaction: Kysely<Tables>, id: string): Promise<string | null> {
  const { document } = await transaction
    .insertInto("collections")
    .values({ id })
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ id }))
    .returning("document")
    .executeTakeFirstOrThrow();
  return document;
}

/** Replaces the document of a locked collection, and keeps its images' edges in step. */
export async function replaceDocument(
  transaction: Kysely<Tables>,
  { id, edges, text }: CheckedCollection,
  previous: string | null,
): Promise<void> {
  await transaction.updateTable("collections").set({ document: text }).where("id", "=", id).execute();
  const previousEdges = JSON.parse(previous ?? "{}")[EDGES_PROPERTY] ?? "lat-lon";
  if (edges !== previousEdges) await rereadImages(transaction, id, edges);
}

/** Stores a collection's document, and says whether that changed anything. */
export async function writeCollection(
  database: Database,
  collection: CheckedCollection,
  existing: "replace" | "keep",
): Promise<boolean> {
  const written = await database.transaction(async (transaction) => {
    const previous = await lockCollection(transaction, collection.id);
    if (previous === collection.text || (previous !== null && existing === "keep")) return false;
    await replaceDocument(transaction, collection, previous);
    return true;
  });
  if (written) await recordChange(database);
  return written;
}
