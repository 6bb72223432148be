import type { Geometry } from "geojson";
import { type FileMetaData, parquetMetadataAsync, parquetReadObjects, parquetSchema } from "hyparquet";
import { wkbToGeojson } from "hyparquet/src/wkb.js";
import { compressors } from "hyparquet-compressors";
import { FormatError, messageOf } from "../format-error.ts";
import { openRandomAccess, type RandomAccess } from "../input/random-access.ts";
import type { Source } from "../input/source.ts";
import { type Row, rowToItem } from "../parquet/item-row.ts";
import { PARSERS, toJsonValue } from "../parquet/values.ts";
import type { ReadOptions } from "../read-options.ts";
import type { SourceRecord } from "../source-record.ts";
import { FeatureReader } from "../table/feature-reader.ts";

const BATCH_ROWS = 500;
/** Rows are decoded so many values at a time, however large their row group. */
const VALUES_AT_ONCE = 4_000_000;

interface GeometryColumn {
  encoding?: string;
  edges?: string;
  crs?: { id?: { authority: string; code: number | string } } | string | null;
}

function metadataJson(metadata: FileMetaData, key: string): Row {
  return JSON.parse(metadata.key_value_metadata?.find((entry) => entry.key === key)?.value ?? "{}");
}

function describeGeometry(
  metadata: FileMetaData,
  names: string[],
): { name: string; crs: string | undefined; isSpherical: boolean } {
  const geo = metadataJson(metadata, "geo") as {
    primary_column?: string;
    columns?: Record<string, GeometryColumn>;
  };
  const name = geo.primary_column ?? "geometry";
  if (!names.includes(name))
    throw new FormatError("it is Parquet with no geometry column, so not GeoParquet");
  const { encoding = "WKB", edges, crs } = geo.columns?.[name] ?? {};
  if (encoding !== "WKB")
    throw new FormatError(`its geometries are GeoArrow (${encoding}); write them as WKB`);
  const isSpherical = edges === "spherical";
  if (!crs || typeof crs === "string") return { name, crs: crs ?? undefined, isSpherical };
  return { name, crs: crs.id ? `${crs.id.authority}:${crs.id.code}` : JSON.stringify(crs), isSpherical };
}

function collectionsIn(metadata: FileMetaData): unknown[] {
  const { collections, collection } = metadataJson(metadata, "stac-geoparquet");
  return collections ? Object.values(collections) : collection ? [collection] : [];
}

async function* rowBatches(file: RandomAccess, metadata: FileMetaData): AsyncGenerator<Row[]> {
  let first = 0;
  for (const group of metadata.row_groups) {
    const count = Number(group.num_rows);
    const values = group.columns.reduce((sum, column) => sum + Number(column.meta_data?.num_values ?? 0), 0);
    const step = Math.ceil(count / Math.ceil((values || 1) / VALUES_AT_ONCE));
    for (let rowStart = first; rowStart < first + count; rowStart += step) {
      const rowEnd = Math.min(rowStart + step, first + count);
      const range = { rowStart, rowEnd, utf8: false, useOffsetIndex: step < count };
      const rows = await parquetReadObjects({
        file,
        metadata,
        compressors,
        parsers: PARSERS as never,
        ...range,
      });
      while (rows.length > 0) yield rows.splice(0, BATCH_ROWS);
    }
    first += count;
  }
}

function decodeGeometry(value: unknown): Geometry | null {
  if (!(value instanceof Uint8Array)) return null;
  return wkbToGeojson({ view: new DataView(value.buffer, value.byteOffset, value.byteLength), offset: 0 });
}

async function* readRows(
  source: Source,
  file: RandomAccess,
  options: ReadOptions,
): AsyncGenerator<SourceRecord[]> {
  const metadata = await parquetMetadataAsync(file, { parsers: PARSERS as never, geoparquet: false });
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  const { name: geometryName, crs, isSpherical } = describeGeometry(metadata, names);
  const isStac =
    names.includes("id") && ["stac_version", "assets", "links"].some((name) => names.includes(name));
  const features = new FeatureReader(source.name, options);
  if (isStac) options.onExplain?.(source.name, `stac-geoparquet of ${metadata.num_rows} rows`);
  yield collectionsIn(metadata).map((collection) => ({
    source: source.name,
    text: JSON.stringify(collection),
  }));

  let line = 0;
  for await (const rows of rowBatches(file, metadata)) {
    const broken: SourceRecord[] = [];
    const decoded = rows.flatMap((row) => {
      const { [geometryName]: bytes, "proj:geometry": projected } = row;
      // Not a rest pattern, which is slow on the thousands of columns that mixed collections have.
      row[geometryName] = row["proj:geometry"] = null;
      const raw = { source: source.name, line: ++line, text: "" };
      const properties = toJsonValue(row) as Row;
      try {
        const outline = projected instanceof Uint8Array ? decodeGeometry(projected) : toJsonValue(projected);
        if (outline) properties["proj:geometry"] = outline;
        if (isSpherical) properties["swath:edges"] ??= "great-circle";
        const geometry = decodeGeometry(bytes);
        raw.text = JSON.stringify(
          isStac ? rowToItem({ ...properties, geometry }) : { type: "Feature", geometry, properties },
        );
        return [{ feature: { geometry, properties }, crs, raw }];
      } catch (error) {
        broken.push({
          ...raw,
          text: JSON.stringify(properties),
          problem: `the row is damaged (${messageOf(error)})`,
        });
        return [];
      }
    });
    yield [...(isStac ? decoded.map(({ raw }) => raw) : await features.read(decoded)), ...broken];
  }
}

/** stac-geoparquet, or any GeoParquet as plain features. A record's `line` is its row, from 1. */
export async function* read(source: Source, options: ReadOptions): AsyncGenerator<SourceRecord[]> {
  const file = await openRandomAccess(source);
  try {
    yield* readRows(source, file, options);
  } catch (error) {
    throw error instanceof FormatError
      ? error
      : new FormatError(`the Parquet file is cut short or damaged (${messageOf(error)})`);
  } finally {
    await file.close();
  }
}
