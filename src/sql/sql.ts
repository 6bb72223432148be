// A search puts its statement together from some fifty pieces. Kysely's tag of the same name takes
// nearly twice as long over that, so filters and searches use this one.

/** A statement as pg takes it. `Row` is what it selects. */
export interface Statement<Row> {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  /** Never set: it only carries the type. */
  readonly row?: Row;
}

type Value = string | number | boolean | null;
type Gap = Sql | Value | readonly Value[];

/** A piece of SQL, of which `T` is the value or the row. Its values become parameters, and never text. */
export class Sql<T = unknown> {
  readonly #texts: readonly string[];
  /** One between each two texts: a value, or another piece. */
  readonly #gaps: readonly Gap[];

  constructor(texts: readonly string[], gaps: readonly Gap[]) {
    this.#texts = texts;
    this.#gaps = gaps;
  }

  compile(): Statement<T> {
    const parameters: unknown[] = [];
    return { sql: this.#write(parameters), parameters };
  }

  #write(parameters: unknown[]): string {
    let text = this.#texts[0];
    for (let i = 0; i < this.#gaps.length; i++) {
      const gap = this.#gaps[i];
      text += (gap instanceof Sql ? gap.#write(parameters) : `$${parameters.push(gap)}`) + this.#texts[i + 1];
    }
    return text;
  }
}

export function sql<T = unknown>(texts: TemplateStringsArray, ...gaps: Gap[]): Sql<T> {
  return new Sql(texts, gaps);
}

/** Text that is SQL already. It must never hold a user's words. */
sql.raw = <T = unknown>(text: string): Sql<T> => new Sql([text], []);

/** A constant that the planner should see. */
sql.lit = <T extends number | boolean>(value: T): Sql<T> => sql.raw(String(value));

sql.join = (pieces: readonly Sql[], separator = ", "): Sql =>
  new Sql(["", ...pieces.map((_, i) => (i + 1 < pieces.length ? separator : ""))], pieces);
