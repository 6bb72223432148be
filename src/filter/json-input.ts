import { FilterError } from "./filter-error.ts";

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isScalar(value: unknown): value is string | number | boolean {
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean";
}

/** A GET carries JSON as a string; a POST has it parsed already. */
export function decodeJson(input: unknown, parameter: string, fix: string): unknown {
  if (typeof input !== "string") return input;
  try {
    return JSON.parse(input);
  } catch (error) {
    throw new FilterError(`The ${parameter} is not valid JSON: ${(error as Error).message}. ${fix}`);
  }
}
