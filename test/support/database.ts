import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, inject } from "vitest";
import { distributeCatalog, formCluster, workerUrls } from "./citus.ts";
import { runSql, withDatabaseName } from "./sql.ts";

/**
 * A database of its own for the enclosing file or suite: migrated, unless `empty`. Where the server is
 * a Citus coordinator it is distributed too, unless `empty` or `local`.
 */
export function useDatabase({ empty = false, local = false } = {}) {
  const { url: serverUrl, template, citusNodes } = inject("postgres");
  const name = `swath_test_${randomBytes(6).toString("hex")}`;
  const url = withDatabaseName(serverUrl, name);
  const joinCluster = () => formCluster(serverUrl, citusNodes, name);
  beforeAll(async () => {
    await runSql(
      serverUrl,
      `CREATE DATABASE ${name} ENCODING 'UTF8' TEMPLATE ${empty ? "template0" : template}`,
    );
    if (empty || local || citusNodes.length === 0) return;
    await joinCluster();
    await distributeCatalog(url);
  });
  afterAll(async () => {
    for (const server of [serverUrl, ...workerUrls(serverUrl, citusNodes)])
      await runSql(server, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  });
  return { url, sql: (text, values = undefined) => runSql(url, text, values), joinCluster };
}
