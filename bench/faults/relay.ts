import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** Stands between clients and a database, so that their connections can be cut in mid-message. */
export interface Relay {
  /** The same URL, by way of the relay. */
  reroute(url: string): string;
  cut(how: "reset" | "close"): void;
  close(): void;
}

export async function startRelay(targetUrl: () => string): Promise<Relay> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (near) => {
    const { hostname, port } = new URL(targetUrl());
    const far = connect({ port: Number(port || 5432), host: hostname, noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("error", () => to.destroy()).on("close", () => sockets.delete(from) && to.destroySoon());
      from.pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = (how: "reset" | "close"): void => {
    for (const socket of sockets) {
      if (how === "reset" && socket.readyState === "open") socket.resetAndDestroy();
      else socket.destroy();
    }
  };
  const close = (): void => {
    server.close();
    cut("close");
  };
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { reroute: (url) => Object.assign(new URL(url), { host }).href, cut, close };
}
