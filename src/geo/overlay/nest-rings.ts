import { pointBox } from "../box.ts";
import { BoxIndex } from "../box-index.ts";
import type { LonLat } from "../edge/edge.ts";
import type { EdgeModel } from "../edge/edge-model.ts";
import { signedRingArea } from "../measure/planimeter.ts";
import { edgesOf, type Path, pathBox } from "../path.ts";
import { EdgeIndex } from "../relate/edge-index.ts";
import type { Rings } from "../shape.ts";

/** How many meridians are tried in looking for a point well inside a ring. */
const PROBES = 8;

/** Polygons from rings that do not cross: each hole goes to the smallest larger shell around it. */
export function nestRings(shells: readonly Path[], holes: readonly Path[], model: EdgeModel): Rings[] {
  if (holes.length === 0) return shells.map((shell) => [shell]);
  const areaOf = (ring: Path): number => Math.abs(signedRingArea(ring, model));
  const polygons = shells.map((shell) => ({
    ...pathBox(shell, model),
    area: areaOf(shell),
    rings: [shell],
    index: new EdgeIndex({ points: [], lines: [], polygons: [[shell]] }, model),
  }));
  const byBox = new BoxIndex(polygons);
  const strays: Rings[] = [];
  for (const hole of holes) {
    const point = pointWellInside(hole, model);
    const area = areaOf(hole);
    const owner = byBox
      .search(pointBox(...point))
      .sort((a, b) => a.area - b.area)
      .find((polygon) => polygon.area >= area && polygon.index.covers(...point));
    if (owner) owner.rings.push(hole);
    else strays.push([hole]);
  }
  return [...polygons.map(({ rings }) => rings), ...strays];
}

/** A hole's own edges may graze its shell, so take the middle of the longest chord on a few meridians. */
function pointWellInside(ring: Path, model: EdgeModel): LonLat {
  const edges = edgesOf(ring, model);
  const lons = [...new Set(ring.filter((_, at) => at % 2 === 0))].sort((a, b) => a - b);
  const stride = Math.ceil(lons.length / PROBES);
  let best: LonLat = [ring[0], ring[1]];
  let mostRoom = 0;
  for (let k = 0; k + 1 < lons.length; k += stride) {
    const [from, to] = [lons[k], lons[Math.min(k + stride, lons.length - 1)]];
    const lon = (from + to) / 2;
    const crossed = edges.filter(({ west, east }) => west <= lon && lon < east);
    const lats = crossed.map((edge) => edge.latitudeAt(lon)).sort((a, b) => a - b);
    for (let chord = 0; chord < lats.length; chord += 2) {
      const room = Math.min(lats[chord + 1] - lats[chord], to - from);
      if (room > mostRoom) [best, mostRoom] = [[lon, (lats[chord] + lats[chord + 1]) / 2], room];
    }
  }
  return best;
}
