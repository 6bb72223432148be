/** The `filter` parameter, as the cloud control and the CQL2 box share it. */
export interface FilterParts {
  /** In percent. */
  mostCloud?: number;
  /** Whether images that state no cloud cover, such as radar, pass. */
  keepsUnknown?: boolean;
  rest: string;
}

const JOINED =
  /^(?:eo:cloud_cover <= (\d+)|\(eo:cloud_cover <= (\d+) OR eo:cloud_cover IS NULL\))(?: AND \((.+)\))?$/s;

/** False for the `a) OR (b` of `cloud AND (a) OR (b)`, where the cloud limit is not a condition on all. */
function staysInParentheses(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/'[^']*'|"[^"]*"|[()]/g)) {
    if (token === "(") depth++;
    if (token === ")" && --depth < 0) return false;
  }
  return true;
}

export function splitFilter(filter = ""): FilterParts {
  const [isJoined, strict, lenient, rest = ""] = JOINED.exec(filter) ?? [];
  if (!isJoined || !staysInParentheses(rest)) return { rest: filter };
  return { mostCloud: Number(strict ?? lenient), keepsUnknown: lenient !== undefined, rest };
}

export function joinFilter({ mostCloud, keepsUnknown, rest }: FilterParts): string {
  if (mostCloud === undefined) return rest;
  const limit = `eo:cloud_cover <= ${mostCloud}`;
  const cloud = keepsUnknown ? `(${limit} OR eo:cloud_cover IS NULL)` : limit;
  return rest ? `${cloud} AND (${rest})` : cloud;
}
