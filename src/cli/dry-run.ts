import { isCollection, readCollection } from "../catalog/collections/read-collection.ts";
import { isCallersMistake } from "../catalog/errors.ts";
import type { IngestOptions } from "../catalog/ingest/loader.ts";
import { readDocument, type Warning } from "../catalog/ingest/read-document.ts";
import { readItem } from "../catalog/ingest/read-item.ts";
import { addWarning, type IngestRecord, type IngestReport } from "../catalog/ingest/report.ts";
import { DEFAULT_LIMITS } from "../catalog/limits.ts";
import type { ImageTable } from "../db/tables.ts";
import type { ReadOptions } from "../formats/read-options.ts";
import { formatInstant } from "../time/instant.ts";
import { print, tell } from "./output.ts";
import { tableLines } from "./table.ts";

const ROWS_A_SOURCE = 5;
const MOST_ROWS = 100;
const HEADER = ["id", "collection", "datetime", "west", "south", "east", "north"];

export const EXPLAINING: ReadOptions = {
  onExplain: (source, fact) => tell(`${source}: ${fact}`),
  onPassOver: (source, reason) => tell(`${source}: passed over, since ${reason}`),
};

function cellsOf({ id, collection, datetime, lon_w, lat_s, lon_e, lat_n }: ImageTable): string[] {
  const sides = [lon_w, lat_s, lon_e, lat_n].map((degrees) =>
    degrees === null ? "" : String(Number(degrees.toFixed(6))),
  );
  return [id, collection, formatInstant(datetime), ...sides];
}

/** The row that a record would become; undefined for a Collection. Throws as a load would refuse it. */
function check(record: IngestRecord, options: IngestOptions, warnings: Warning[]): ImageTable | undefined {
  const document = readDocument(record.text, DEFAULT_LIMITS.jsonDepth);
  if (isCollection(document.value)) return void readCollection(document);
  return readItem(
    document,
    { ...options, collectionEdges: new Map(), maxVertices: DEFAULT_LIMITS.vertices },
    warnings,
  );
}

/** Checks every record as a load would, with no database, and prints the first few images of each source. */
export async function dryRun(
  batches: AsyncIterable<IngestRecord[]>,
  options: IngestOptions,
  showsImages: boolean,
): Promise<IngestReport> {
  const report: IngestReport = { stored: 0, skipped: 0, refused: 0, collections: 0, warnings: [] };
  const shown: { source: string | undefined; cells: string[] }[] = [];
  const refuse = ({ text, source, line, id }: IngestRecord, cause: string): void => {
    report.refused++;
    options.onRefusal?.({ source, line, id, cause, text });
  };

  function take(record: IngestRecord): void {
    const warnings = [...(record.warnings ?? [])];
    const row = check(record, options, warnings);
    report[row ? "stored" : "collections"]++;
    for (const warning of warnings) addWarning(report, warning, record, row?.id);
    const isEnough =
      shown.length >= MOST_ROWS ||
      (shown.length >= ROWS_A_SOURCE && shown.at(-ROWS_A_SOURCE)?.source === record.source);
    if (row && !isEnough) shown.push({ source: record.source, cells: cellsOf(row) });
  }

  for await (const records of batches) {
    for (const record of records) {
      try {
        if (record.problem === undefined) take(record);
        else refuse(record, record.problem);
      } catch (error) {
        if (!isCallersMistake(error)) throw error;
        refuse(record, error.message);
      }
    }
    options.onProgress?.(report);
  }
  if (showsImages && shown.length > 0)
    await print(
      tableLines(
        HEADER,
        shown.map(({ cells }) => cells),
      ),
    );
  return report;
}
