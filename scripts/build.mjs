// Compiles the package into dist/. Types are checked apart from this, by `npm run typecheck`.
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { buildMap } from "./build-map.mjs";

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
  stdio: "inherit",
});
chmodSync("dist/src/cli/main.js", 0o755);
await buildMap("dist/web");
