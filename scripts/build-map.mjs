// Bundles the map page, so that the package serves it with none of the libraries installed.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const COPIES = {
  "index.html": "web/index.html",
  "icon.svg": "web/icon.svg",
  "world.json": "node_modules/world-atlas/countries-50m.json",
};

const PREFACE = `The map's land and borders are from Natural Earth (naturalearthdata.com), in the public domain.
The page also holds the following software.`;

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((file) => /^(un)?licen[cs]e/i.test(file));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : ""}`;
}

export async function buildMap(outdir) {
  const { metafile } = await build({
    entryPoints: [
      { in: "web/main.tsx", out: "page" },
      { in: "web/page.css", out: "page" },
      { in: "maplibre-gl/dist/maplibre-gl-worker.mjs", out: "worker" },
    ],
    outdir,
    bundle: true,
    minify: true,
    format: "esm",
    target: ["chrome111", "firefox121", "safari16.4"],
    legalComments: "none",
    banner: { js: "/*! For licences, see licences.txt beside this file. */" },
    metafile: true,
  });
  for (const [name, source] of Object.entries(COPIES)) copyFileSync(source, `${outdir}/${name}`);

  const sources = [...Object.keys(metafile.inputs), ...Object.values(COPIES)];
  const folders = new Set(sources.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const licences = [PREFACE, ...[...folders].sort().map(licenceOf)];
  writeFileSync(`${outdir}/licences.txt`, `${licences.join(`\n\n${"-".repeat(80)}\n\n`)}\n`);
}
