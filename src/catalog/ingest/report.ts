import type { Warning } from "./read-document.ts";

/** The text of one STAC Item or Collection, and where it came from. */
export interface IngestRecord {
  text: string;
  source?: string | undefined;
  line?: number | undefined;
  id?: string | undefined;
  /** Why it could not be read from its file. */
  problem?: string | undefined;
  warnings?: Warning[] | undefined;
}

export interface Refusal extends Pick<IngestRecord, "text" | "source" | "line" | "id"> {
  cause: string;
}

export interface WarningSummary extends Warning, Pick<IngestRecord, "source" | "line" | "id"> {
  /** How many warnings of this kind there were; the other members describe the first. */
  count: number;
}

export interface IngestReport {
  /** Images added or changed. */
  stored: number;
  /** Images that were there already and left as they were, or that a later record replaced. */
  skipped: number;
  refused: number;
  /** Collection documents read. */
  collections: number;
  warnings: WarningSummary[];
}

export function addWarning(report: IngestReport, warning: Warning, record: IngestRecord, id?: string): void {
  const summary = report.warnings.find(({ kind }) => kind === warning.kind);
  if (summary) summary.count++;
  else report.warnings.push({ ...warning, count: 1, source: record.source, line: record.line, id });
}
