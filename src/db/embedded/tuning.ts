import { totalmem } from "node:os";

const MEGABYTE = 2 ** 20;

/** PostgreSQL settings for this machine's memory, or its container's. */
export function tuning(): Record<string, string> {
  const megabytes = Math.min(totalmem(), process.constrainedMemory() || Infinity) / MEGABYTE;
  const share = (fraction: number, least: number, most: number): string =>
    `${Math.round(Math.min(Math.max(megabytes * fraction, least), most))}MB`;
  return {
    // Capped because every start has to lay the buffers out, and a command may be the only user.
    shared_buffers: share(1 / 4, 64, 4096),
    effective_cache_size: share(3 / 4, 128, Infinity),
    maintenance_work_mem: share(1 / 16, 32, 1024),
    work_mem: share(1 / 512, 4, 64),
    wal_buffers: share(1 / 256, 4, 64),
    // Every command has a pool of its own.
    max_connections: "200",
    max_wal_size: "4GB",
    random_page_cost: "1.1",
    jit: "off",
  };
}
