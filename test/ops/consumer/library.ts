// A user's program. scripts/check-package.mjs compiles and runs it against the installed package.
import { deepStrictEqual } from "node:assert";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { createApp, type Item, openCatalog } from "swath-catalog";

const catalog = await openCatalog();
const { features } = await catalog.search({ bbox: [179, -18, -179, -16] });
const ids: string[] = features.map((image: Item) => image.id);
deepStrictEqual(ids, ["fiji"]);

const server = createApp(catalog).listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = server.address() as AddressInfo;
deepStrictEqual((await fetch(`http://127.0.0.1:${port}/healthz`)).status, 200);
server.close();
await catalog.close();

/** Each of these would compile if a type had not arrived, and stood as `any`. */
export function mistakes(): void {
  // @ts-expect-error
  features[0].geometry?.radius;
  // @ts-expect-error
  createApp(catalog).lisen();
  // @ts-expect-error
  catalog.search({ box: [0, 0, 1, 1] });
}
