import { PackedRows, type Place } from "../../db/packed-rows.ts";
import type { Bounds, ImageTable } from "../../db/tables.ts";
import { addBounds } from "../collections/bounds.ts";
import { type ImageKey, keyOf } from "../image-key.ts";
import type { IngestRecord } from "./report.ts";

const MOST_ROWS = 2000;
const MOST_BYTES = 5_000_000;
const BAND_DEGREES = 10;

export interface Entry extends ImageKey, Place {
  record: IngestRecord;
  /** Orders images by band of latitude, and in a band from west to east. */
  rank: number;
}

function rankOf({ lat_s, lon_w }: ImageTable): number {
  return 360 * Math.floor((lat_s ?? 0) / BAND_DEGREES) + (lon_w ?? 0);
}

/** Images with distinct keys, to be written in one statement. */
export class Batch {
  /** By `keyOf`. */
  readonly entries = new Map<string, Entry>();
  /** Of each collection's images. */
  readonly bounds = new Map<string, Bounds>();
  readonly rows: PackedRows;

  constructor(rows: PackedRows = new PackedRows()) {
    this.rows = rows;
    this.rows.clear();
  }

  get isFull(): boolean {
    return this.entries.size >= MOST_ROWS || this.rows.size >= MOST_BYTES;
  }

  /** Replaces any image with the same key. */
  set(row: ImageTable, record: IngestRecord): void {
    const { start, end } = this.rows.add(row);
    this.entries.set(keyOf(row), {
      id: row.id,
      collection: row.collection,
      start,
      end,
      record,
      rank: rankOf(row),
    });
    addBounds(this.bounds, row);
  }
}
