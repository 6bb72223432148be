// How soon the map shows a catalog, and whether 1,000 footprints pan without stalling.
//   tsx bench/map.ts [URL]
// The URL is that of a running server; without one, the demo archive is served.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { packagePath } from "../src/package/package-root.ts";
import { launchChromium } from "../test/support/browser.ts";
import { serve, swath } from "./support/processes.ts";
import { median, printTable } from "./support/timing.ts";

const FOOTPRINTS = 1000;
const FRAMES = 30;
const SEARCHES = { globe: "bbox=-12,35,40,70", flat: "bbox=-12,35,40,70", north: "bbox=-180,75,180,90" };

const drawn = (page: Page): Promise<unknown> =>
  page.locator('main:has(canvas):not(:has([aria-busy="true"], .loading))').waitFor();

/** Drags the map in a circle, a step each frame, and gives each frame's time in all and in the page's script. */
async function pan(page: Page): Promise<{ frame: number[]; script: number[] }> {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const scriptMs = async (): Promise<number> => {
    const { metrics } = await devtools.send("Performance.getMetrics");
    return 1000 * (metrics.find(({ name }) => name === "ScriptDuration")?.value ?? Number.NaN);
  };
  const times = { frame: [] as number[], script: [] as number[] };
  await page.mouse.move(1000, 400);
  await page.mouse.down();
  for (let step = 1; step <= FRAMES; step++) {
    const [scriptBefore, started, angle] = [
      await scriptMs(),
      performance.now(),
      (2 * Math.PI * step) / FRAMES,
    ];
    await page.mouse.move(850 + 150 * Math.cos(angle), 400 + 150 * Math.sin(angle));
    await page.evaluate("new Promise(requestAnimationFrame)");
    times.frame.push(performance.now() - started);
    times.script.push((await scriptMs()) - scriptBefore);
  }
  await page.mouse.up();
  return times;
}

async function measure(page: Page, base: string): Promise<void> {
  const folder = packagePath("dist", "web");
  const scripts = readdirSync(folder).filter((name) => name.endsWith(".js"));
  const bytes = scripts.reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0);
  const started = performance.now();
  const overview = page.waitForResponse((answer) => /grid_frequency/.test(answer.request().postData() ?? ""));
  await page.goto(`${base}/map`);
  await drawn(page);
  printTable(
    "Opening the map",
    ["Measure", "Value"],
    [
      ["Scripts, KB gzipped", bytes / 1000],
      ["Counting where the images are, ms", (await overview).request().timing().responseEnd],
      ["Until all is drawn, ms", performance.now() - started],
    ],
  );

  const rows: (string | number)[][] = [];
  for (const [view, search] of Object.entries(SEARCHES)) {
    for (const which of ["ids=none", `limit=${FOOTPRINTS}`]) {
      await page.goto(`${base}/map?${search}&view=${view}&${which}`);
      await drawn(page);
      const { frame, script } = await pan(page);
      const shown = String(await page.locator(".images li").count());
      rows.push([view, shown, median(script), Math.max(...script), median(frame), Math.max(...frame)]);
    }
  }
  printTable(
    "Panning, ms a step, with WebGL in software",
    ["View", "Footprints", "Script, median", "Script, worst", "In all, median", "In all, worst"],
    rows,
  );
}

const scratch = mkdtempSync(join(tmpdir(), "swath-bench-"));
const demo = process.argv[2]
  ? undefined
  : await serve(swath("serve", "--demo", "--port", "0", "--data-dir", scratch), `${scratch}.log`);
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(300_000);
  // Thumbnails would time other people's servers.
  const base = demo?.url ?? process.argv[2].replace(/\/$/, "");
  await page.route(
    (url) => url.origin !== new URL(base).origin,
    (route) => route.abort(),
  );
  await measure(page, base);
} finally {
  await browser.close();
  await demo?.stop();
  for (const path of [scratch, `${scratch}.log`]) rmSync(path, { recursive: true, force: true });
}
