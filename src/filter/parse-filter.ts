import type { Expression } from "./expression.ts";
import { decodeJson } from "./json-input.ts";
import { parseJson } from "./parse-json.ts";
import { type LimitOptions, ParseLimits } from "./parse-limits.ts";
import { parseText } from "./text/parse-text.ts";

interface ParseOptions extends LimitOptions {
  language?: "cql2-text" | "cql2-json" | undefined;
}

/**
 * Reads CQL2. A string is text unless `language` says JSON; anything else is JSON.
 * Only the syntax is checked here: `compileFilter` knows the functions and their types.
 */
export function parseFilter(input: unknown, options: ParseOptions = {}): Expression {
  const limits = new ParseLimits(options);
  if (typeof input === "string" && options.language !== "cql2-json") return parseText(input, limits);
  return parseJson(decodeJson(input, "filter", "For CQL2 text, set filter-lang to cql2-text."), limits);
}
