import { execFileSync, spawnSync } from "node:child_process";
import { describe } from "vitest";

const hasGdal = spawnSync("gdaltransform", ["--version"]).status === 0;

/** A suite that takes GDAL as its oracle, and says so when it is skipped. */
export function describeGdal(name, suite) {
  if (hasGdal) return describe(name, suite);
  process.stderr.write(`Skipped "${name}": install gdal-bin.\n`);
  return describe(name, (test) => test.skip("needs GDAL"));
}

export function gdal(program, args, input = "") {
  return execFileSync(program, args.map(String), {
    input,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });
}

/** GDAL's longitude and latitude for each point; undefined for one that is off the Earth. */
export function gdalLonLat(args, points) {
  const lines = gdal(
    "gdaltransform",
    ["-t_srs", "EPSG:4326", "-output_xy", ...args],
    `${points.map((point) => point.join(" ")).join("\n")}\n`,
  );
  return lines
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number))
    .map((spot) => (spot.every(Number.isFinite) && Math.abs(spot[1]) <= 90 ? spot : undefined));
}

/** The features of a vector file as GDAL reads them. */
export function gdalFeatures(path, ...options) {
  return JSON.parse(gdal("ogr2ogr", ["-f", "GeoJSON", "/vsistdout/", path, ...options])).features;
}
