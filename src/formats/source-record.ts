export interface FormatWarning {
  /** A stable slug by which warnings are summed up. */
  kind: string;
  message: string;
}

/** One STAC Item or Collection on its way into the catalog, or the reason why there is none. */
export interface SourceRecord {
  /** The file or URL that it came from. */
  source: string;
  /** The line where it starts. */
  line?: number;
  /** JSON text, for STAC input just as it was written. With a `problem`, the raw input or "". */
  text: string;
  /** Why the record, or the whole file, cannot be read. */
  problem?: string;
  /** With a `problem`, the image's id where it is known. */
  id?: string;
  warnings?: FormatWarning[];
}
