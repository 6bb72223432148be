// Lets `npm start` and `npm test` run on a fresh clone: installs what is missing or stale, then builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  // Installing builds too, through `prepare`.
  execSync("npm install --include=dev --no-audit --no-fund", { stdio: ["ignore", 2, 2] });
} else {
  await import("./build.mjs");
}
