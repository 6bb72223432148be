/** What a user can say about a file that does not say it itself. Each is a flag of `swath ingest`. */
export interface ReadOptions {
  /** A WHATWG encoding label, for text that is neither Unicode nor Windows-1252. */
  encoding?: string | undefined;
  /** `bytesTotal` is undefined when standard input is among the paths. */
  onProgress?: ((bytesRead: number, bytesTotal: number | undefined) => void) | undefined;
  /** Told of each file in a folder that holds no images. */
  onPassOver?: ((source: string, reason: string) => void) | undefined;
}
