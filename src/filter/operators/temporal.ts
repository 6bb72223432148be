import { sql } from "kysely";
import { argumentsOf } from "../expression.ts";
import { junction, type Sql } from "../sql-text.ts";
import type { Operator } from "./operator.ts";
import { coincides, intersects, precedes, type Span, spanOf } from "./time-span.ts";

/** The conditions that all hold when `a` is so related to `b`. */
type Relation = (a: Span, b: Span) => Sql[];

const before: Relation = (a, b) => [precedes(a.end, b.start)];
const meets: Relation = (a, b) => [coincides(a.end, b.start)];
const starts: Relation = (a, b) => [coincides(a.start, b.start), precedes(a.end, b.end)];
const during: Relation = (a, b) => [precedes(b.start, a.start), precedes(a.end, b.end)];
const finishes: Relation = (a, b) => [precedes(b.start, a.start), coincides(a.end, b.end)];
const overlaps: Relation = (a, b) => [
  precedes(a.start, b.start),
  precedes(b.start, a.end),
  precedes(a.end, b.end),
];

function converse(relation: Relation): Relation {
  return (a, b) => relation(b, a);
}

function temporal(relation: Relation): Operator {
  return {
    returns: "boolean",
    compile(node, compiler) {
      const [a, b] = argumentsOf(node, 2).map((operand) => spanOf(operand, node, compiler));
      const holds = sql`(${junction("AND", relation(a, b))})`;
      const checks = [a.valid, b.valid].filter((check) => check !== undefined);
      return {
        sql: checks.length === 0 ? holds : sql`CASE WHEN ${junction("AND", checks)} THEN ${holds} END`,
      };
    },
  };
}

/** Allen's thirteen relations between intervals, and the two unions of them that CQL2 adds. */
export const TEMPORAL_FUNCTIONS: Record<string, Operator> = {
  t_before: temporal(before),
  t_after: temporal(converse(before)),
  t_meets: temporal(meets),
  t_metby: temporal(converse(meets)),
  t_overlaps: temporal(overlaps),
  t_overlappedby: temporal(converse(overlaps)),
  t_starts: temporal(starts),
  t_startedby: temporal(converse(starts)),
  t_during: temporal(during),
  t_contains: temporal(converse(during)),
  t_finishes: temporal(finishes),
  t_finishedby: temporal(converse(finishes)),
  t_equals: temporal((a, b) => [coincides(a.start, b.start), coincides(a.end, b.end)]),
  t_intersects: temporal((a, b) => [intersects(a, b)]),
  t_disjoint: temporal((a, b) => [sql`NOT (${intersects(a, b)})`]),
};
