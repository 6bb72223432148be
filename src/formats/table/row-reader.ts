import { FormatError } from "../format-error.ts";
import { unguarded } from "../output/csv.ts";
import type { FormatWarning, SourceRecord } from "../source-record.ts";
import type { Asset } from "../stac-item.ts";
import { isNoValue } from "./column-types.ts";
import type { Row } from "./delimited.ts";
import { BOX, CENTRE } from "./footprint.ts";
import type { Layout } from "./layout.ts";
import { OWN_EXPORT } from "./providers.ts";
import { headerKey, type Role } from "./roles.ts";
import { type Scene, sceneRecord } from "./scene.ts";
import type { Cell } from "./scene-time.ts";

/** A column that is no id shows it early, so memory need not grow with the table. */
const IDS_REMEMBERED = 20_000;

const POINTS_ONLY: FormatWarning = {
  kind: "point-footprint",
  message: "the table gives only a point for each scene; if it has corners or a box, name them with --column",
};

const NARROW_BOX: FormatWarning = {
  kind: "box-across-antimeridian",
  message:
    "the least and greatest longitudes of a scene on the antimeridian are those nearest to it, so its box may be too narrow",
};

/** Turns the rows of one table into Items. */
export class RowReader {
  readonly #source: string;
  readonly #layout: Layout;
  readonly #keys: string[];
  readonly #lineOfId = new Map<string, number>();

  constructor(source: string, layout: Layout) {
    this.#source = source;
    this.#layout = layout;
    this.#keys = layout.headers.map(headerKey);
  }

  read(rows: Row[]): SourceRecord[] {
    const { columns, settings } = this.#layout;
    return rows
      .filter((row) => !this.#isNotData(row))
      .map((row) => {
        const raw = {
          source: this.#source,
          line: row.line,
          text: row.raw,
          id: row.cells?.[columns.id ?? -1] || undefined,
        };
        return sceneRecord(raw, settings, () => this.#scene(row));
      });
  }

  /** A comment, or the header again where files were joined. */
  #isNotData({ raw, cells }: Row): boolean {
    const { headers } = this.#layout;
    return (
      (raw.startsWith("#") && cells?.length !== headers.length) ||
      headers.every((header, at) => header === cells?.[at])
    );
  }

  #checkedCells({ cells }: Row, warnings: FormatWarning[]): string[] {
    const { headers, provider } = this.#layout;
    if (!cells) throw new FormatError("a quote is opened and never closed");
    if (cells.length !== headers.length) {
      const message = `it has ${cells.length} cells, but the header has ${headers.length}`;
      if (cells.slice(headers.length).some(Boolean)) {
        throw new FormatError(
          `${message}; a cell that holds the delimiter, as with a decimal comma, needs quotes`,
        );
      }
      if (headers.slice(cells.length).some(Boolean)) warnings.push({ kind: "short-row", message });
    }
    return provider === OWN_EXPORT ? cells.map(unguarded) : cells;
  }

  #scene(row: Row): Scene {
    const { headers, columns, provider, footprint, context } = this.#layout;
    const warnings = [...context.placer.warnings];
    if (footprint === CENTRE) warnings.push(POINTS_ONLY);
    const cells = this.#checkedCells(row, warnings);
    const cell: Cell = (role) => {
      const text = role in columns ? (cells[columns[role] as number] ?? "") : "";
      return (role === "id" ? text === "" : isNoValue(text)) ? undefined : text;
    };
    const byKey = (key: string): string => cells[this.#keys.indexOf(key)] ?? "";
    const headerOf = (role: Role): string => `"${headers[columns[role] as number]}"`;

    const texts = footprint.roles.map((role) => {
      const text = cell(role);
      if (text !== undefined) return text;
      throw new FormatError(`its footprint is incomplete: it has no value for ${headerOf(role)}`);
    });
    const geometry = footprint.read(texts, context);
    if (context.hasSmallBoxes && footprint === BOX && geometry.type === "MultiPolygon")
      warnings.push(NARROW_BOX);
    const id = (provider?.refineId?.(cell("id") ?? "", byKey) ?? cell("id")) || undefined;
    if ("id" in columns && !id) throw new FormatError(`its id (${headerOf("id")}) is empty`);
    if (id) this.#noteId(id, row.line, warnings);

    const properties: Record<string, unknown> = {};
    for (const { index, name, convert } of this.#layout.properties) {
      const value = cells[index] ? convert(cells[index]) : undefined;
      if (value !== undefined) properties[name] = value;
    }
    if (provider !== OWN_EXPORT) {
      return { cell, id, geometry, properties, warnings, overrides: provider?.properties?.(id ?? "", byKey) };
    }
    const { other_properties: others, assets = {}, ...own } = properties;
    return {
      cell,
      id,
      geometry,
      properties: { ...own, ...(others as object) },
      assets: assets as Record<string, Asset>,
      warnings,
    };
  }

  #noteId(id: string, line: number, warnings: FormatWarning[]): void {
    const earlier = this.#lineOfId.get(id);
    if (earlier !== undefined) {
      const message = `"${id}" is also the id on line ${earlier}; if these are different images, name another column with --column id=HEADER`;
      warnings.push({ kind: "repeated-id", message });
    } else if (this.#lineOfId.size < IDS_REMEMBERED) this.#lineOfId.set(id, line);
  }
}
