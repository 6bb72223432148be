import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** Stands between clients and a port of this machine, so that their connections can be cut in mid-message. */
export interface Relay {
  port: number;
  cut(how: "reset" | "close"): void;
  close(): void;
}

export async function startRelay(targetPort: () => number): Promise<Relay> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: targetPort(), host: "127.0.0.1", noDelay: true });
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
  return { port: (server.address() as AddressInfo).port, cut, close };
}
