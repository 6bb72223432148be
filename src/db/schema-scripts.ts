import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

/** One file of SQL: a migration, which runs once, or a function, which runs whenever it changes. */
export interface Script {
  kind: "migration" | "function";
  name: string;
  text: string;
  checksum: string;
}

export interface Schema {
  /** The version of Swath that the scripts belong to. */
  release: string;
  /** In the order of installation: a migration follows the functions on its `-- needs:` line. */
  scripts: Script[];
}

/** A comment, a quoted string or name, a dollar-quoted body, or the end of a statement. */
const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|\bE'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|(\$(?:[a-z_]\w*)?\$)[\s\S]*?\1|;/gi;

/** A script's statements, to be sent one by one: Citus hands the whole text of a query on to each shard. */
export function statementsOf(text: string): string[] {
  const ends = [...text.matchAll(TOKEN)].filter(([token]) => token === ";").map(({ index }) => index + 1);
  return [0, ...ends].map((start, i) => text.slice(start, ends[i]).trim()).filter(Boolean);
}

function readScripts(kind: Script["kind"], folder: string): Script[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".sql"))
    .sort()
    .map((file) => {
      const text = readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n");
      const checksum = createHash("sha256").update(text).digest("hex");
      return { kind, name: basename(file, ".sql"), text, checksum };
    });
}

/** The schema of the package in `root`. */
export function readSchema(root: string): Schema {
  const functions = readScripts("function", join(root, "sql", "functions"));
  const migrations = readScripts("migration", join(root, "migrations")).flatMap((migration) => {
    const needs = /^-- needs: (.*)$/m.exec(migration.text)?.[1].split(", ") ?? [];
    return [...functions.filter(({ name }) => needs.includes(name)), migration];
  });
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return { release: version, scripts: [...new Set([...migrations, ...functions])] };
}
