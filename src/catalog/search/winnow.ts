import { type RawBuilder, sql } from "kysely";
import { FOOTPRINT_COLUMNS, type FootprintRow, ITEM_COLUMNS } from "../item-text.ts";
import { all, type Condition, conditionsOf } from "./conditions.ts";
import { OPAQUE_DATETIME, type Path, pathsOf } from "./index-paths.ts";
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
  const rows = sql.join(
    pathsOf(search, step).map((path) => path.rows),
    sql` UNION ALL `,
  );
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
  const first = ({ rows, ordered }: Path) => {
    const keys = orderBy(order, (key) => (key.field === "datetime" && !ordered ? OPAQUE_DATETIME : key.sql));
    return sql`(SELECT * FROM (${rows}) AS image WHERE ${where} ORDER BY ${keys} LIMIT ${sql.lit(limit)})`;
  };
  // The select list is outermost, so that only rows within the limit have their documents unpacked.
  return sql`SELECT ${selectList(search, selection)}
    FROM (${sql.join(pathsOf(search, step).map(first), sql` UNION ALL `)}) AS image
    ORDER BY ${orderBy(order, (key) => key.sql)} LIMIT ${sql.lit(limit)}`;
}
