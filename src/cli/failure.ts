import { CatalogError, isCallersMistake } from "../catalog/errors.ts";
import { errorCode, isUnavailable, SetupError } from "../db/database-error.ts";
import { FilterError } from "../filter/filter-error.ts";
import { FormatError } from "../formats/format-error.ts";
import { tell } from "./output.ts";

export const EXIT = { failed: 1, usage: 2 };

/** Says what went wrong, with a stack trace only for a fault of ours, and gives the exit code. */
export function explainFailure(error: unknown): number {
  const { message, stack, detail, hint } = error as Error & { detail?: string; hint?: string };
  const isExpected = isCallersMistake(error) || error instanceof SetupError || error instanceof FormatError;
  if (isUnavailable(error)) {
    tell(
      `error: The database failed: ${message || errorCode(error)}. What was committed is safe; run the command again.`,
    );
  } else if (isExpected || errorCode(error)) {
    for (const line of [`error: ${message}`, detail, hint]) if (line) tell(line);
  } else {
    tell(stack ?? String(error));
  }
  const isUsage =
    error instanceof FilterError || (error instanceof CatalogError && error.code === "BadRequest");
  return isUsage ? EXIT.usage : EXIT.failed;
}
