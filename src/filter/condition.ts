import { argumentsOf, type Call, call, type Expression, placeOf } from "./expression.ts";
import { termsOf } from "./operators/logic.ts";
import { SPATIAL_FUNCTIONS } from "./spatial.ts";

/**
 * A filter with every NOT moved down to its leaves. De Morgan's laws hold in three-valued logic, and
 * above the leaves an unknown then acts as false. A junction never directly holds one of its own kind.
 */
export type Condition = Leaf | Junction;

export interface Leaf {
  kind: "leaf";
  expression: Expression;
  negated: boolean;
}

export interface Junction {
  kind: "AND" | "OR";
  terms: Condition[];
}

function join(kind: Junction["kind"], parts: Condition[]): Junction {
  const terms = parts.flatMap((part) => (part.kind === kind ? part.terms : [part]));
  return { kind, terms: kind === "OR" ? gatherEqualities(terms) : terms };
}

/** Rewrites `a = 1 OR a = 2` as `a IN (1, 2)`: one lookup a row, however long the chain. */
function gatherEqualities(terms: Condition[]): Condition[] {
  const lists = new Map<string, Expression[]>();
  return terms.flatMap((term): Condition[] => {
    if (term.kind !== "leaf" || term.negated || term.expression.kind !== "call") return [term];
    const { op, args } = term.expression;
    if (op !== "=" || args.length !== 2 || args[0].kind !== "property" || args[1].kind !== "literal")
      return [term];
    const list = lists.get(args[0].name);
    if (list) {
      list.push(args[1]);
      return [];
    }
    const items = [args[1]];
    lists.set(args[0].name, items);
    return [
      { ...term, expression: call("in", [args[0], { kind: "array", items }], placeOf(term.expression)) },
    ];
  });
}

/** Reads `S_WITHIN(…) = FALSE` as `NOT S_WITHIN(…)`, since a spatial function has no value in SQL. */
function spatialEquality({ op, args }: Call): { test: Call; negated: boolean } | undefined {
  if ((op !== "=" && op !== "<>") || args.length !== 2) return undefined;
  const [test, truth] = args[0].kind === "call" ? args : args.toReversed();
  if (test.kind !== "call" || !SPATIAL_FUNCTIONS.includes(test.op)) return undefined;
  if (truth.kind !== "literal" || typeof truth.value !== "boolean") return undefined;
  return { test, negated: truth.value !== (op === "=") };
}

function toCondition(expression: Expression, negated: boolean): Condition {
  if (expression.kind !== "call") return { kind: "leaf", expression, negated };
  if (expression.op === "not") return toCondition(argumentsOf(expression, 1)[0], !negated);
  if (expression.op === "and" || expression.op === "or") {
    const parts = termsOf(expression).map((term) => toCondition(term, negated));
    const junction = join((expression.op === "and") !== negated ? "AND" : "OR", parts);
    return junction.terms.length === 1 ? junction.terms[0] : junction;
  }
  const equality = spatialEquality(expression);
  return equality
    ? toCondition(equality.test, negated !== equality.negated)
    : { kind: "leaf", expression, negated };
}

/** The conditions that every match of all these expressions meets; none of them is an AND. */
export function requirements(all: Expression[]): Condition[] {
  const parts = all.map((expression) => toCondition(expression, false));
  return join("AND", parts).terms;
}
