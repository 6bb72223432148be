import { type RawBuilder, sql } from "kysely";
import { FilterError } from "./filter-error.ts";
import { propertyName } from "./literals.ts";
import { quoted, type Sql } from "./sql-text.ts";

/** Where a name's value is in a row of ImageDescr. */
export interface Property {
  /** The name without its `properties.` prefix. */
  name: string;
  /** Only "json" can differ in type from row to row. */
  type: "text" | "time" | "geometry" | "json";
  /** The value as jsonb. */
  json: Sql;
  /** The value as a timestamptz; NULL where it is not a time. */
  instant: Sql;
  /** Set when `json` is `properties -> key`, which an operator may have indexed. */
  key?: string;
}

const PREFIX = "properties.";
const ITEM_MEMBER = /^(assets|stac_version|stac_extensions)(?:\.(.*))?$/s;
const SPAN_COLUMNS = ["start_datetime", "end_datetime"];
const STAC_TIMES = new Set([...SPAN_COLUMNS, "created", "updated", "published", "expires", "unpublished"]);

function stored(name: string, json: Sql): Property {
  return { name, type: "json", json, instant: sql`swath_instant(${json} #>> '{}')` };
}

function atPath(root: Sql, path: string): Sql {
  return path.includes(".") ? sql`swath_path(${root}, ${quoted(path)})` : sql`(${root} -> ${quoted(path)})`;
}

export function resolveProperty(fullName: string): Property {
  const [, member, path] = ITEM_MEMBER.exec(fullName) ?? [];
  if (member) {
    const root = sql`(document -> ${quoted(member)})::jsonb`;
    return stored(fullName, path === undefined ? root : atPath(root, path));
  }
  const name = fullName.startsWith(PREFIX) ? fullName.slice(PREFIX.length) : fullName;
  if (name === "id" || name === "collection") {
    return { ...stored(name, sql`to_jsonb(${sql.raw(name)})`), type: "text" };
  }
  const property = stored(name, atPath(sql`properties`, name));
  if (name === "geometry") return { ...property, type: "geometry" };
  if (name === "datetime") return { ...property, type: "time", instant: sql`datetime` };
  if (SPAN_COLUMNS.includes(name)) property.instant = sql`coalesce(${sql.raw(name)}, ${property.instant})`;
  return name.includes(".") ? property : { ...property, key: name };
}

/** Whether STAC defines the property to be a time. */
export function holdsTime(property: Property): boolean {
  return property.type === "time" || STAC_TIMES.has(property.name);
}

/** What to sort or group by for a name. A missing value and a JSON null are both NULL. */
export function sortValue(name: string): {
  sql: RawBuilder<unknown>;
  type: "text" | "timestamptz" | "jsonb";
} {
  const property = resolveProperty(propertyName(name, "the field to sort or count by"));
  if (property.type === "geometry") {
    throw new FilterError(
      "A geometry has no order. Sort or count by id, collection, datetime or a property.",
    );
  }
  if (property.type === "text") return { sql: sql.raw(property.name), type: "text" };
  if (holdsTime(property)) return { sql: property.instant, type: "timestamptz" };
  return { sql: sql`nullif(${property.json}, 'null')`, type: "jsonb" };
}
