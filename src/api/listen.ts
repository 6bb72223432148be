import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";

export interface Listening {
  url: string;
  /** Stops taking requests, and resolves when those under way have been answered. */
  close(): Promise<void>;
}

// QGIS puts every collection's id in one URL.
const MOST_HEADER_BYTES = 1024 * 1024;
// Longer than the idle time of common load balancers, so that they close first.
const KEEP_ALIVE_MS = 75_000;
const DRAIN_MS = 70_000;

export async function listen(app: RequestListener, port: number, host: string): Promise<Listening> {
  const server = createServer({ maxHeaderSize: MOST_HEADER_BYTES, keepAliveTimeout: KEEP_ALIVE_MS }, app);
  await once(server.listen(port, host), "listening");
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    async close(): Promise<void> {
      server.prependListener("request", (_request, response) => response.setHeader("Connection", "close"));
      // A connection falls idle when its last answer is out, and would then linger.
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await once(server.close(), "close");
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
