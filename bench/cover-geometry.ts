// The geometry of a cover alone, without the database: the workload's 5,000-vertex country from workload items.
//   tsx bench/cover-geometry.ts [CANDIDATES ...]
import { cpus } from "node:os";
import type { Box } from "../src/geo/box.ts";
import { coverArea } from "../src/geo/cover/cover.ts";
import { prepareArea } from "../src/geo/prepared-area.ts";
import { readShape } from "../src/geo/read-shape.ts";
import type { Shape } from "../src/geo/shape.ts";
import { items, searches } from "./workload.ts";

/** One granule holds the whole country, so leaving them out is the harder problem. */
const ARCHIVES: Record<string, (collection: string) => boolean> = {
  "all sensors": () => true,
  "no granules": (collection) => collection !== "granules-1km",
  "tiles only": (collection) => collection === "tiles-10m",
};

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [2000, 20_000];
const country = readShape(
  [...searches(8)].find(({ kind }) => kind === "country-5000-vertices")?.body.intersects,
);

/** One item in 300 meets the country, so those at its latitudes are moved to it, by whole degrees as their grid is. */
function candidates(): { collection: string; shape: Shape }[] {
  const area = prepareArea(country);
  const { west, south, east, north } = country.box as Box;
  const found = [];
  let [tiles, turn] = [0, 0];
  for (const { collection, geometry, bbox } of items(1e8)) {
    if (geometry.type !== "Polygon" || bbox[1] > north || bbox[3] < south) continue;
    const shift = Math.round(west - 2 - bbox[0]) + (turn++ % Math.ceil(east - west + 3));
    const shape = readShape({
      ...geometry,
      coordinates: [geometry.coordinates[0].map(([lon, lat]) => [lon + shift, lat])],
    });
    if (!area.intersects(shape)) continue;
    found.push({ collection, shape });
    if (collection === "tiles-10m" && ++tiles === Math.max(...counts)) break;
  }
  return found;
}

console.log(`${cpus()[0].model}, Node ${process.versions.node}`);
const archive = candidates();
for (const count of counts) {
  for (const [name, isWanted] of Object.entries(ARCHIVES)) {
    const footprints = archive
      .filter(({ collection }) => isWanted(collection))
      .slice(0, count)
      .map(({ shape }) => shape);
    for (const method of ["fewest", "in-order"] as const) {
      const start = performance.now();
      const { chosen, coveredFraction, provenFewest } = coverArea(country, footprints, method);
      console.log(
        `${count} candidates, ${name}, ${method}: ${Math.round(performance.now() - start)} ms, ${chosen.length} images` +
          `${provenFewest ? " (proven)" : ""} cover ${coveredFraction.toFixed(6)}; ` +
          `peak ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`,
      );
    }
  }
}
