import { METRES_PER_DEGREE } from "../angle.ts";
import { createShape } from "../create-shape.ts";
import { type EdgeModel, edgeModel, LAT_LON } from "../edge/edge-model.ts";
import { TOUCHING } from "../edge/side-of.ts";
import { authalicRadius } from "../ellipsoid.ts";
import { latLonVertices } from "../flatten.ts";
import { signedRingArea } from "../measure/planimeter.ts";
import { type Path, roughLength } from "../path.ts";
import type { Rings, Shape } from "../shape.ts";
import { type Filler, linkBorders } from "./link-borders.ts";
import { nestRings } from "./nest-rings.ts";
import type { Region } from "./region.ts";

/** A region as lat-lon polygons. Curved borders are followed to within a tolerance. */
export function shapeOf(region: Region, toleranceMetres: number): Shape {
  const fill: Filler = ({ edge, west, east }) => {
    if (edge.isStraight) return [];
    const model = edgeModel(edge.kind, edge.ellipsoid);
    const stretch = model.edge(west, edge.latitudeAt(west), east, edge.latitudeAt(east));
    return latLonVertices(stretch, model, toleranceMetres);
  };
  return polygonShape(polygonsOf(region, LAT_LON, fill), LAT_LON);
}

/** A region whose borders are all of one kind as polygons of that kind, with no loss. */
export function shapeOfKind(region: Region, model: EdgeModel): Shape {
  const polygons = polygonsOf(region, model, () => []);
  if (!model.takesShortestWay) return polygonShape(polygons, model);
  const largest = 0.99 * 2 * Math.PI * authalicRadius(model.ellipsoid) ** 2;
  const isReadable = polygons.every(([shell]) => signedRingArea(shell, model) < largest);
  // Such a ring would be read as holding its other, smaller side. No lune of 90° is that large.
  const lunes = (): Rings[] =>
    [-180, -90, 0, 90].flatMap((west) => polygonsOf(lune(region, west), model, () => []));
  return polygonShape(isReadable ? polygons : lunes(), model);
}

function lune(region: Region, limit: number): Region {
  return region
    .map((border) => ({
      ...border,
      west: Math.max(border.west, limit),
      east: Math.min(border.east, limit + 90),
    }))
    .filter(({ west, east }) => west < east);
}

function polygonsOf(region: Region, model: EdgeModel, fill: Filler): Rings[] {
  const shells: Path[] = [];
  const holes: Path[] = [];
  for (const ring of linkBorders(region, fill)) {
    const area = signedRingArea(ring, model);
    if (Math.abs(area) > sliverArea(ring, model)) (area > 0 ? shells : holes).push(ring);
  }
  return nestRings(shells, holes, model);
}

/** Square metres that rounding alone can give a ring: a strip of 10 nm, or as wide as touching if it is curved. */
function sliverArea(ring: Path, model: EdgeModel): number {
  return roughLength(ring) * (model.kind === "lat-lon" ? 1e-8 : TOUCHING * METRES_PER_DEGREE);
}

function polygonShape(polygons: readonly Rings[], model: EdgeModel): Shape {
  return createShape({ points: [], lines: [], polygons }, model);
}
