import type { Expression } from "./expression.ts";
import { decodeJson } from "./json-input.ts";
import { MAX_DEPTH } from "./nesting.ts";
import { parseJson } from "./parse-json.ts";
import { parseText } from "./text/parse-text.ts";

interface ParseOptions {
  language?: "cql2-text" | "cql2-json" | undefined;
  /** Levels of nesting allowed; 256 by default and at most. */
  maxDepth?: number | undefined;
}

/**
 * Reads CQL2. A string is text unless `language` says JSON; anything else is JSON.
 * Only the syntax is checked here: `compileFilter` knows the functions and their types.
 */
export function parseFilter(input: unknown, options: ParseOptions = {}): Expression {
  const maxDepth = Math.min(options.maxDepth ?? MAX_DEPTH, MAX_DEPTH);
  if (typeof input === "string" && options.language !== "cql2-json") return parseText(input, maxDepth);
  return parseJson(decodeJson(input, "filter", "For CQL2 text, set filter-lang to cql2-text."), maxDepth);
}
