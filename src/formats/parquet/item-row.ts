import type { StacItem } from "../stac-item.ts";

/** stac-geoparquet lifts each property to a column of its own, beside these. */
const MEMBERS = new Set([
  "type",
  "stac_version",
  "stac_extensions",
  "id",
  "collection",
  "geometry",
  "bbox",
  "links",
  "assets",
]);
/** Two additions of ours hold what that layout has no place for. */
const CLASH_PREFIX = "properties:";
const OTHER_MEMBERS = "swath:members";

export type Row = Record<string, unknown>;

const isReserved = (name: string): boolean =>
  MEMBERS.has(name) || name === "properties" || name === OTHER_MEMBERS || name.startsWith(CLASH_PREFIX);

function boxStruct(bbox: unknown): Row | undefined {
  if (!Array.isArray(bbox) || !bbox.every(Number.isFinite)) return undefined;
  const names =
    bbox.length === 6 ? ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"] : ["xmin", "ymin", "xmax", "ymax"];
  return Object.fromEntries(names.map((name, index) => [name, bbox[index]]));
}

export function itemToRow({ properties, ...members }: StacItem): Row {
  const entries = Object.entries(members);
  const others = entries.filter(([name]) => !MEMBERS.has(name));
  return Object.fromEntries([
    ...entries.filter(([name]) => MEMBERS.has(name)),
    ["bbox", boxStruct(members.bbox)],
    ...Object.entries(properties ?? {}).map(([name, value]) => [
      isReserved(name) ? CLASH_PREFIX + name : name,
      value,
    ]),
    [OTHER_MEMBERS, others.length > 0 ? Object.fromEntries(others) : undefined],
  ]);
}

function boxArray(bbox: unknown): unknown {
  if (Array.isArray(bbox) || !bbox) return bbox;
  const { xmin, ymin, zmin, xmax, ymax, zmax } = bbox as Row;
  return zmin === undefined ? [xmin, ymin, xmax, ymax] : [xmin, ymin, zmin, xmax, ymax, zmax];
}

/** Writers fill the assets that an item lacks with nulls or empty strings. */
function realAssets(assets: unknown): Row {
  const all = typeof assets === "string" ? JSON.parse(assets) : assets;
  const isReal = (asset: Row | null): boolean =>
    Object.values(asset ?? {}).some((value) => value !== "" && !(Array.isArray(value) && value.length === 0));
  return Object.fromEntries(Object.entries<Row | null>(all ?? {}).filter(([, asset]) => isReal(asset)));
}

/** `row` holds JSON values, with its nulls left out. */
export function rowToItem(row: Row): Row {
  // Some writers keep the properties together, as a struct or as JSON text.
  const { properties: grouped, [OTHER_MEMBERS]: others, ...columns } = row;
  const lifted = Object.entries(columns)
    .filter(([name]) => !MEMBERS.has(name) && !name.startsWith("__index_level_"))
    .map(([name, value]) => [name.startsWith(CLASH_PREFIX) ? name.slice(CLASH_PREFIX.length) : name, value]);
  return {
    type: "Feature",
    stac_version: row.stac_version ?? "1.0.0",
    stac_extensions: row.stac_extensions,
    id: typeof row.id === "number" ? String(row.id) : row.id,
    collection: row.collection,
    geometry: row.geometry ?? null,
    bbox: boxArray(row.bbox),
    properties: {
      datetime: null,
      ...(typeof grouped === "string" ? JSON.parse(grouped) : grouped),
      ...Object.fromEntries(lifted),
    },
    links: row.links ?? [],
    assets: realAssets(row.assets),
    ...(others as Row),
  };
}
