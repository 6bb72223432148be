import type { LayerFeature } from "../areas/layer.ts";
import { openPlacer, type Placer } from "../crs/placer.ts";
import { FormatError, UnrelatedFileError } from "../format-error.ts";
import type { ReadOptions } from "../read-options.ts";
import type { SourceRecord } from "../source-record.ts";
import { isNoValue } from "./column-types.ts";
import { FOOTPRINT_ROLES } from "./footprint.ts";
import { findProvider } from "./providers.ts";
import { findColumns, parseColumnChoices, ROLES, type Role } from "./roles.ts";
import { NO_TIME, type Scene, sceneRecord } from "./scene.ts";
import { type Cell, DateOrderEvidence, TIME_ROLES } from "./scene-time.ts";

export interface PlainFeature {
  feature: LayerFeature & { collection?: unknown };
  crs: string | undefined;
  /** Where it came from, and what to write to the rejects if it is refused. */
  raw: SourceRecord;
}

type Fields = Partial<Record<Role, string>>;

const MAX_LAYOUTS = 1000;

const textOf = (value: unknown): string | undefined =>
  (typeof value === "string" || typeof value === "number") && !isNoValue(String(value).trim())
    ? String(value).trim()
    : undefined;

/** Turns the features of one file, which are not STAC, into Items. Their properties are kept as they are. */
export class FeatureReader {
  readonly #source: string;
  readonly #options: ReadOptions;
  readonly #chosen: Map<Role, string>;
  readonly #evidence = new DateOrderEvidence();
  readonly #placers = new Map<string | undefined, Placer>();
  readonly #layouts = new Map<string, Fields>();
  #isFirstBatch = true;

  constructor(source: string, options: ReadOptions) {
    this.#source = source;
    this.#options = options;
    this.#chosen = parseColumnChoices(options.columns ?? []);
  }

  /** `isWholeBatch`: the file has given nothing but such features so far. */
  async read(features: PlainFeature[], isWholeBatch = true): Promise<SourceRecord[]> {
    for (const { crs } of features) {
      if (!this.#placers.has(crs)) this.#placers.set(crs, await openPlacer(crs, this.#options));
    }
    const cells = features.map(({ feature }) => this.#cellOf(feature));
    for (const cell of cells) for (const role of TIME_ROLES) this.#evidence.add(cell(role));

    const settings = { ...this.#options, dateOrder: this.#options.dateOrder ?? this.#evidence.order };
    const records = features.map((plain, index) =>
      sceneRecord({ ...plain.raw, id: cells[index]("id") }, settings, () => this.#scene(plain, cells[index])),
    );
    // A tile grid or an area of interest is one mistake, not thousands.
    const isTimeless = records.length > 0 && records.every(({ problem }) => problem === NO_TIME);
    if (this.#isFirstBatch && isWholeBatch && isTimeless) throw new UnrelatedFileError(NO_TIME);
    this.#isFirstBatch &&= records.length === 0;
    return records;
  }

  #fieldsFor(names: string[]): Fields {
    const key = names.join("\n");
    let fields = this.#layouts.get(key);
    if (fields) return fields;
    const columns = findColumns(names, { chosen: this.#chosen, preferred: findProvider(names)?.preferred });
    const roles = ROLES.filter((role) => role in columns && !FOOTPRINT_ROLES.has(role));
    fields = Object.fromEntries(roles.map((role) => [role, names[columns[role] as number]]));
    if (this.#layouts.size === 0) {
      const used = Object.entries(fields).map(([role, name]) => `; ${role}: "${name}"`);
      this.#options.onExplain?.(this.#source, `plain features, not STAC${used.join("")}`);
    }
    if (this.#layouts.size < MAX_LAYOUTS) this.#layouts.set(key, fields);
    return fields;
  }

  #cellOf({ id, properties, collection }: PlainFeature["feature"]): Cell {
    const fields = this.#fieldsFor(Object.keys(properties ?? {}));
    const field: Cell = (role) => (role in fields ? textOf(properties?.[fields[role] as string]) : undefined);
    return (role) => {
      if (this.#chosen.has(role)) return field(role);
      if (role === "collection") return textOf(collection) ?? field(role);
      // A numeric id is usually just the feature's place in the file.
      if (role === "id") return typeof id === "string" ? textOf(id) : (field(role) ?? textOf(id));
      return field(role);
    };
  }

  #scene({ feature, crs }: PlainFeature, cell: Cell): Scene {
    if (!feature.geometry) throw new FormatError("it has no geometry");
    if (this.#chosen.has("id") && !cell("id"))
      throw new FormatError(`it has no "${this.#chosen.get("id")}" for its id`);
    const placer = this.#placers.get(crs) as Placer;
    const geometry = placer.place(feature.geometry);
    return {
      cell,
      id: cell("id"),
      geometry,
      properties: { ...feature.properties },
      warnings: [...placer.warnings],
    };
  }
}
