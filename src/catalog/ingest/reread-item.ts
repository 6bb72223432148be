import type { ImageTable } from "../../db/tables.ts";
import type { AntimeridianRule } from "../../geo/shape.ts";
import type { ItemRow } from "../item-text.ts";
import type { Document } from "./read-document.ts";
import { type ItemOptions, readItem } from "./read-item.ts";

const SIDES = ["lat_n", "lat_s", "lon_w", "lon_e"] as const;

/** Reads an edited item. An unchanged geometry keeps the reading of the antimeridian that it was loaded with. */
export function rereadItem(document: Document, stored: ItemRow, options: ItemOptions): ImageTable {
  const read = (antimeridian: AntimeridianRule | undefined): ImageTable =>
    readItem({ ...document, members: new Map(document.members) }, { ...options, antimeridian }, []);
  const isWhereItWas = (row: ImageTable): boolean => SIDES.every((side) => row[side] === stored[side]);

  const usual = read(options.antimeridian);
  const before = stored.source_geometry ?? stored.footprint;
  const isUnchanged =
    before === null || JSON.stringify(JSON.parse(before)) === JSON.stringify(document.value.geometry);
  if (options.antimeridian || !isUnchanged || isWhereItWas(usual)) return usual;
  const overridden = read(stored.source_geometry === null ? "literal" : "shortest");
  return isWhereItWas(overridden) ? overridden : usual;
}
