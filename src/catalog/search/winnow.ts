import { type RawBuilder, sql } from "kysely";
import { FOOTPRINT_COLUMNS, type FootprintRow, ITEM_COLUMNS } from "../item-text.ts";
import { all, type Condition, conditionsOf } from "./conditions.ts";
import { type Path, pathsOf } from "./index-paths.ts";
import { comesAfter, isColumn, type Order, orderBy, type Position } from "./order.ts";
import type { Step } from "./planner.ts";
import type { Search } from "./search.ts";

/** A row that SQL could not rule out. It is an `ItemRow` if documents were asked for. */
export type Candidate = FootprintRow & Record<string, unknown>;

export interface Selection {
  /** Whether to fetch all of an item, or only what refinement needs. */
  documents: boolean;
  /** More columns, each with its alias. */
  columns?: RawBuilder<unknown>[] | undefined;
  /** A further condition. */
  where?: Condition | undefined;
}

export function sortColumns(order: Order): RawBuilder<unknown>[] {
  return order.flatMap((key, i) => (isColumn(key.field) ? [] : [sql`${key.sql} AS ${sql.raw(`sort_${i}`)}`]));
}

export function positionOf(row: Candidate, order: Order): Position {
  return order.map(({ field }, i) => (isColumn(field) ? row[field] : (row[`sort_${i}`] as string | null)));
}

export function operandsOf(row: Candidate, search: Search): (boolean | null)[] {
  return search.filter?.refine?.operands.map((_, i) => row[`operand_${i}`] as boolean | null) ?? [];
}

export function selectList(
  { order, filter }: Search,
  { documents, columns = [] }: Selection,
): RawBuilder<unknown> {
  return sql.join([
    documents ? ITEM_COLUMNS : FOOTPRINT_COLUMNS,
    ...sortColumns(order),
    ...(filter?.refine?.operands.map((operand, i) => sql`${operand} AS ${sql.raw(`operand_${i}`)}`) ?? []),
    ...columns,
  ]);
}

/** Every candidate of a step, in no order, as a FROM clause with its WHERE. */
export function candidates(search: Search, step: Step, where: Condition | undefined): RawBuilder<unknown> {
  const rows = sql.join(pathsOf(search, { ...step, direction: undefined }), sql` UNION ALL `);
  return sql`FROM (${rows}) AS image WHERE ${all([...conditionsOf(search, step.boxes), ...(where ? [where] : [])])}`;
}

/** The first `limit` candidates of a step that come after a position. */
export function winnow(
  search: Search,
  step: Step,
  selection: Selection,
  after: Position | undefined,
  limit: number,
): RawBuilder<Candidate> {
  const { order } = search;
  const where = all([
    ...conditionsOf(search, step.boxes),
    ...(selection.where ? [selection.where] : []),
    ...(after ? [comesAfter(order, after)] : []),
  ]);
  const moment = step.direction ? `moment ${step.direction}, ` : "";
  const first = sql`ORDER BY ${sql.raw(moment)}${orderBy(order)} LIMIT ${limit}`;
  const columns = selectList(search, selection);
  const paths = pathsOf(search, step);
  if (paths.length === 1) return sql`SELECT ${columns} FROM (${paths[0]}) AS image WHERE ${where} ${first}`;
  const firstOf = (path: Path) => sql`(SELECT * FROM (${path}) AS image WHERE ${where} ${first})`;
  return sql`SELECT ${columns} FROM (${firstOf(paths[0])} UNION ALL ${firstOf(paths[1])}) AS image ${first}`;
}
