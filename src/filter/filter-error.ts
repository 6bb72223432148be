/** A mistake in a filter or a query. The message names the cause, the place and the fix. */
export class FilterError extends Error {
  override name = "FilterError";
}

const LONGEST_QUOTE = 60;

/** The caller's own text, made short and printable for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** `place` reads like "character 12" or "filter.args[1]". */
export function mistake(place: string, cause: string, fix: string): FilterError {
  return new FilterError(`${cause} at ${place}. ${fix}`);
}
