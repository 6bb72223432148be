import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, inject } from "vitest";
import { runSql, withDatabaseName } from "./sql.ts";

/** A database of its own for the enclosing file or suite: migrated, unless `empty`. */
export function useDatabase({ empty = false } = {}) {
  const { url: serverUrl, template } = inject("postgres");
  const name = `swath_test_${randomBytes(6).toString("hex")}`;
  const url = withDatabaseName(serverUrl, name);
  const source = empty ? "template0" : template;
  beforeAll(() => runSql(serverUrl, `CREATE DATABASE ${name} ENCODING 'UTF8' TEMPLATE ${source}`));
  afterAll(() => runSql(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`));
  return { url, sql: (text, values = undefined) => runSql(url, text, values) };
}
