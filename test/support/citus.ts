import pg from "pg";
import { Database } from "../../src/db/database.ts";
import { distribute } from "../../src/db/distribute.ts";
import { runSql, withDatabaseName } from "./sql.ts";

/** The nodes of the Citus cluster that a URL names the coordinator of, that one first; none without Citus. */
export async function citusNodes(url) {
  const [{ present }] = await runSql(url, "SELECT to_regclass('pg_dist_node') IS NOT NULL AS present");
  return present ? runSql(url, "SELECT nodename, nodeport, groupid FROM pg_dist_node ORDER BY groupid") : [];
}

/** The URLs of the workers, which take the coordinator's credentials. */
export function workerUrls(url, nodes) {
  return nodes
    .filter(({ groupid }) => groupid !== 0)
    .map(
      ({ nodename, nodeport }) => Object.assign(new URL(url), { hostname: nodename, port: nodeport }).href,
    );
}

/** Citus keeps a cluster for each database, so a new one is made of the same nodes. */
export async function formCluster(serverUrl, nodes, name) {
  const url = withDatabaseName(serverUrl, name);
  for (const worker of workerUrls(serverUrl, nodes)) {
    await runSql(worker, `CREATE DATABASE ${name} ENCODING 'UTF8' TEMPLATE template0`);
    await runSql(withDatabaseName(worker, name), "CREATE EXTENSION citus");
  }
  await runSql(url, "CREATE EXTENSION citus");
  // Adding a node rewrites its roles, which all databases share, so test files take turns.
  const turn = new pg.Client(serverUrl);
  await turn.connect();
  try {
    await turn.query("BEGIN; SELECT pg_advisory_xact_lock(1)");
    for (const { nodename, nodeport, groupid } of nodes) {
      const add = groupid === 0 ? "citus_set_coordinator_host" : "citus_add_node";
      await runSql(url, `SELECT ${add}($1, $2)`, [nodename, nodeport]);
    }
  } finally {
    await turn.end();
  }
}

export async function distributeCatalog(url) {
  const database = new Database(url);
  try {
    await distribute(database, 4);
  } finally {
    await database.close();
  }
}
