import { createReadStream, createWriteStream, rmSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Geometry } from "geojson";
import { ByteWriter, geojsonToWkb, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { linesOf } from "./input/lines.ts";
import {
  type ColumnType,
  leafCount,
  schemaElements,
  settled,
  toParquetValue,
  widen,
} from "./parquet/column-type.ts";
import { itemToRow, type Row } from "./parquet/item-row.ts";
import { mapPositions, positionsOf } from "./values/positions.ts";
import { writeItems } from "./write-items.ts";

/** A row group ends at whichever comes first: this much JSON, or this many cells, nulls included. */
const GROUP_TEXT_LENGTH = 4 * 1024 * 1024;
const GROUP_CELLS = 2_000_000;
const BOX_FIELDS = ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"];

type Columns = Map<string, ColumnType>;

/** The columns that the specification asks for, even of an empty file. */
function requiredColumns(): Map<string, ColumnType | undefined> {
  const list = (member?: ColumnType): ColumnType => ({ kind: "list", member });
  const text = (name: string): [string, ColumnType] => [name, { kind: "string" }];
  return new Map([
    text("type"),
    text("stac_version"),
    ["stac_extensions", list()],
    text("id"),
    text("collection"),
    ["bbox", undefined],
    ["datetime", { kind: "timestamp" }],
    ["links", list({ kind: "struct", fields: new Map([text("href"), text("rel")]) })],
  ]);
}

/** Copies the items to a file and learns their columns, which Parquet needs before the first row. */
async function spool(items: AsyncIterable<string>, path: string): Promise<Columns> {
  const types = requiredColumns();
  async function* observed(): AsyncGenerator<string> {
    for await (const text of items) {
      const { geometry: _, ...row } = itemToRow(JSON.parse(text));
      for (const name in row) if (row[name] != null) types.set(name, widen(types.get(name), row[name], name));
      yield text;
    }
  }
  await pipeline(writeItems("ndjson", observed()), createWriteStream(path, { highWaterMark: 1 << 20 }));

  const box = types.get("bbox");
  const fields = BOX_FIELDS.filter(
    (name) => name[0] !== "z" || (box?.kind === "struct" && box.fields.has(name)),
  );
  types.set("bbox", { kind: "struct", fields: new Map(fields.map((name) => [name, { kind: "double" }])) });
  return new Map([...types].map(([name, type]) => [name, settled(type)]));
}

/** WKB has heights for all vertices or for none. */
function toWkb(geometry: Geometry): Uint8Array {
  const size = positionsOf(geometry).every((position) => Number.isFinite(position[2])) ? 3 : 2;
  return geojsonToWkb(mapPositions(geometry, (position) => position.slice(0, size)) as never);
}

async function* rowGroups(path: string, mostRows: number): AsyncGenerator<Row[]> {
  let rows: Row[] = [];
  let length = 0;
  for await (const lines of linesOf(createReadStream(path, "utf8"))) {
    for (const line of lines.filter(Boolean)) {
      length += line.length;
      if (rows.push(itemToRow(JSON.parse(line))) < mostRows && length < GROUP_TEXT_LENGTH) continue;
      yield rows;
      [rows, length] = [[], 0];
    }
  }
  if (rows.length > 0) yield rows;
}

function fileMetadata(collections: string[]): { key: string; value: string }[] {
  const byId = Object.fromEntries(
    collections.map((text) => JSON.parse(text)).map((collection) => [collection.id, collection]),
  );
  // No `covering` is declared: a STAC bbox may cross the antimeridian, or be wrong, and readers would skip rows by it.
  const geo = {
    version: "1.1.0",
    primary_column: "geometry",
    columns: { geometry: { encoding: "WKB", geometry_types: [] } },
  };
  return [
    { key: "geo", value: JSON.stringify(geo) },
    { key: "stac-geoparquet", value: JSON.stringify({ version: "1.0.0", collections: byId }) },
  ];
}

async function* encode(path: string, columns: Columns, collections: string[]): AsyncGenerator<Uint8Array> {
  const schema: SchemaElement[] = [
    { name: "root", num_children: columns.size + 1 },
    { name: "geometry", type: "BYTE_ARRAY", repetition_type: "OPTIONAL" },
    ...[...columns].flatMap(([name, type]) => schemaElements(name, type)),
  ];
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema,
    kvMetadata: fileMetadata(collections),
    createdBy: "swath",
  });
  /** What was written since the last call. The writer's offset in the file runs on. */
  const drain = (): Uint8Array => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };

  const leaves = [...columns.values()].reduce((sum, type) => sum + leafCount(type), 1);
  for await (const rows of rowGroups(path, Math.ceil(GROUP_CELLS / leaves))) {
    const columnData = [
      {
        name: "geometry",
        statistics: false,
        data: rows.map(({ geometry }) => (geometry ? toWkb(geometry as Geometry) : null)),
      },
      ...[...columns].map(([name, type]) => ({
        name,
        offsetIndex: false,
        data: rows.map((row) => toParquetValue(Object.hasOwn(row, name) ? row[name] : null, type)),
      })),
    ];
    await writer.write({ columnData, rowGroupSize: rows.length });
    yield drain();
  }
  await writer.finish();
  yield drain();
}

/** The bytes of a stac-geoparquet file, from the JSON texts of Items and of their Collections. */
export async function* writeGeoParquet(
  items: AsyncIterable<string>,
  collections: string[] = [],
): AsyncIterable<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), "swath-export-"));
  // A signal ends the process without unwinding.
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once("exit", remove);
  try {
    const path = join(folder, "items.ndjson");
    yield* encode(path, await spool(items, path), collections);
  } finally {
    process.off("exit", remove);
    remove();
  }
}
