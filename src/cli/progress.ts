const BAR_WIDTH = 24;
const REDRAW_MS = 100;

/** A line on the terminal that shows how far a long job has come. Elsewhere it shows nothing. */
export class Progress {
  /** From 0 to 1, where the size of the job is known. */
  share: number | undefined;
  readonly #noun: string;
  readonly #started = performance.now();
  #drawn = this.#started;

  constructor(noun: string) {
    this.#noun = noun;
  }

  show(count: number): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now - this.#drawn < REDRAW_MS) return;
    this.#drawn = now;
    const rate = Math.round((1000 * count) / (now - this.#started));
    const line = `${this.#bar()}${count.toLocaleString("en")} ${this.#noun}, ${rate.toLocaleString("en")} a second`;
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }

  #bar(): string {
    if (this.share === undefined) return "";
    const share = Math.min(this.share, 1);
    return `${"█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░")} ${Math.floor(100 * share)}%  `;
  }
}
