import type { SchemaElement } from "hyparquet-writer";
import { parseInstant } from "../../time/instant.ts";
import { toMicroseconds } from "./values.ts";

type Scalar = "boolean" | "integer" | "double" | "timestamp" | "string" | "json";

/** The type of a column, as wide as all of its values need. Undefined until it has had one. */
export type ColumnType =
  | { kind: Scalar }
  | { kind: "list"; member: ColumnType | undefined }
  | { kind: "struct"; fields: Map<string, ColumnType> };

/** Every leaf costs time in every row, so a struct with more, such as the assets of many collections, is JSON. */
const MAX_LEAVES = 1000;
const MAX_DEPTH = 8;
const TIME_FIELDS = new Set([
  "datetime",
  "start_datetime",
  "end_datetime",
  "created",
  "updated",
  "expires",
  "published",
  "unpublished",
]);
const JSON_TYPE: ColumnType = { kind: "json" };

const SCALARS: Record<Scalar, Omit<SchemaElement, "name">> = {
  boolean: { type: "BOOLEAN" },
  integer: { type: "INT64" },
  double: { type: "DOUBLE" },
  timestamp: {
    type: "INT64",
    converted_type: "TIMESTAMP_MICROS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" },
  },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
  json: { type: "BYTE_ARRAY", converted_type: "JSON", logical_type: { type: "JSON" } },
};

function scalarOf(value: unknown, name: string): Scalar {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "double";
  if (typeof value !== "string") return "boolean";
  return TIME_FIELDS.has(name) && parseInstant(value) ? "timestamp" : "string";
}

function widenScalar(type: ColumnType | undefined, kind: Scalar): ColumnType {
  if (!type || type.kind === kind) return type ?? { kind };
  const pair = [type.kind, kind].sort().join();
  if (pair === "double,integer") return { kind: "double" };
  return pair === "string,timestamp" ? { kind: "string" } : JSON_TYPE;
}

/** The type that also holds this value. Values that no Parquet type holds together make it JSON. */
export function widen(
  type: ColumnType | undefined,
  value: unknown,
  name: string,
  depth = 0,
): ColumnType | undefined {
  if (value === null || value === undefined || type === JSON_TYPE) return type;
  if (typeof value !== "object") return widenScalar(type, scalarOf(value, name));
  if (depth === MAX_DEPTH) return JSON_TYPE;

  if (Array.isArray(value)) {
    const list = type ?? { kind: "list", member: undefined };
    if (list.kind !== "list") return JSON_TYPE;
    for (const member of value) list.member = widen(list.member, member, "", depth + 1);
    return list;
  }
  const struct = type ?? { kind: "struct", fields: new Map() };
  if (struct.kind !== "struct") return JSON_TYPE;
  for (const [field, member] of Object.entries(value)) {
    const widened = widen(struct.fields.get(field), member, field, depth + 1);
    if (widened) struct.fields.set(field, widened);
    // Readers hold a struct in a plain object, which these names would upset.
    if (field in Object.prototype || field === "") return JSON_TYPE;
  }
  return struct.fields.size > MAX_LEAVES ? JSON_TYPE : struct;
}

export function leafCount(type: ColumnType | undefined): number {
  if (type?.kind === "list") return leafCount(type.member);
  return type?.kind === "struct"
    ? [...type.fields.values()].reduce((sum, field) => sum + leafCount(field), 0)
    : 1;
}

/** The type as it can be written: Parquet has no empty struct, and no list of nothing. */
export function settled(type: ColumnType | undefined): ColumnType {
  if (!type) return { kind: "string" };
  if (type.kind === "list") return { kind: "list", member: settled(type.member) };
  if (type.kind !== "struct") return type;
  if (type.fields.size === 0 || leafCount(type) > MAX_LEAVES) return JSON_TYPE;
  return { kind: "struct", fields: new Map([...type.fields].map(([name, field]) => [name, settled(field)])) };
}

export function schemaElements(name: string, type: ColumnType): SchemaElement[] {
  const base = { name, repetition_type: "OPTIONAL" } as const;
  if (type.kind === "struct") {
    return [
      { ...base, num_children: type.fields.size },
      ...[...type.fields].flatMap(([field, member]) => schemaElements(field, member)),
    ];
  }
  if (type.kind !== "list") return [{ ...base, ...SCALARS[type.kind] }];
  return [
    { ...base, num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    ...schemaElements("element", settled(type.member)),
  ];
}

/** A JSON value in the form that the writer takes for its column. */
export function toParquetValue(value: unknown, type: ColumnType | undefined): unknown {
  if (value === null || value === undefined) return null;
  switch (type?.kind) {
    case "integer":
      return BigInt(value as number);
    case "timestamp":
      return toMicroseconds(parseInstant(value as string) as string);
    case "list":
      return (value as unknown[]).map((member) => toParquetValue(member, type.member));
    case "struct":
      return Object.fromEntries(
        Object.entries(value).map(([name, member]) => [name, toParquetValue(member, type.fields.get(name))]),
      );
    default:
      return value;
  }
}
