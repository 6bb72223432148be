import { FormatError } from "../format-error.ts";
import type { LayerFeature } from "./layer.ts";

const folded = (text: unknown): string => String(text).normalize("NFC").trim().toLowerCase();

function listed(texts: string[]): string {
  const distinct = [...new Set(texts)];
  return distinct.slice(0, 20).join(", ") + (distinct.length > 20 ? ` and ${distinct.length - 20} more` : "");
}

function fieldOf({ id, properties }: LayerFeature, field: string): unknown {
  if (properties && Object.hasOwn(properties, field)) return properties[field];
  const name = Object.keys(properties ?? {}).find((name) => folded(name) === folded(field));
  if (properties && name) return properties[name];
  return folded(field) === "id" ? id : undefined;
}

const equals = (value: unknown, wanted: string): boolean =>
  typeof value === "number"
    ? wanted.trim() !== "" && value === Number(wanted)
    : folded(value ?? "") === folded(wanted);

function checkFound(features: LayerFeature[], field: string, wanted: string): void {
  const values = features.map((feature) => fieldOf(feature, field)).filter((value) => value !== undefined);
  if (values.some((value) => equals(value, wanted))) return;
  if (values.length === 0) {
    const fields = listed(features.flatMap(({ properties }) => Object.keys(properties ?? {})));
    throw new FormatError(
      `--where names the field "${field}", but it has ${fields ? `only ${fields}` : "no fields"}`,
    );
  }
  const texts = values.map(String);
  const alike = texts.filter((text) => folded(text).includes(folded(wanted).slice(0, 3)));
  throw new FormatError(
    `no feature has ${field}=${wanted}; try --where with ${listed(alike.length > 0 ? alike : texts)}`,
  );
}

/**
 * The features that `FIELD=VALUE` conditions pick, whatever the letter case: any of the values given for
 * one field, and all of the fields. A value that no feature has is a mistake.
 */
export function pickFeatures<Feature extends LayerFeature>(
  features: Feature[],
  conditions: string[],
): Feature[] {
  const fields = new Map<string, { field: string; values: string[] }>();
  for (const condition of conditions) {
    const [, name, , value] = /^([^=]+)=\s*(["']?)(.*)\2$/s.exec(condition) ?? [];
    if (!name) throw new FormatError(`--where takes FIELD=VALUE, as in NAME=Fiji, not "${condition}"`);
    const field = name.trim();
    checkFound(features, field, value);
    fields.set(folded(field), { field, values: [...(fields.get(folded(field))?.values ?? []), value] });
  }
  const picked = features.filter((feature) =>
    [...fields.values()].every(({ field, values }) =>
      values.some((value) => equals(fieldOf(feature, field), value)),
    ),
  );
  if (picked.length === 0 && conditions.length > 0)
    throw new FormatError(`no feature has all of ${conditions.join(", ")}`);
  return picked;
}
