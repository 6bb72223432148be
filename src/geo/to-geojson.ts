import type { Geometry, Position } from "geojson";
import { wrapLongitude } from "./angle.ts";
import type { EdgeModel } from "./edge/edge-model.ts";
import { signedRingArea } from "./measure/planimeter.ts";
import { type Path, positionsOf } from "./path.ts";
import { enclosePoles, windingOf } from "./read/enclose-poles.ts";
import { unrolledPath, unrollShortestWays } from "./read/unroll.ts";
import type { Parts, Shape } from "./shape.ts";

/**
 * A shape as RFC 7946 GeoJSON: within ±180, shells anticlockwise, and cut at the antimeridian if its kind of
 * edge needs that. Read with the same kind and the `literal` rule, it covers the same ground.
 */
export function toGeoJson(shape: Shape): Geometry {
  const parts = shape.uncut ?? (shape.model.takesShortestWay ? withoutAntipodes(shape) : shape);
  const points = parts.points.map((point) => wrappedPositions(point)[0]);
  const lines = parts.lines.map(wrappedPositions);
  const polygons = parts.polygons.map((rings) =>
    rings.map((ring, index) => {
      const positions = wrappedPositions(ring);
      while (positions.length < 4) positions.push(positions[0]);
      return isAnticlockwise(ring, shape.model) === (index === 0) ? positions : positions.reverse();
    }),
  );
  const geometries: Geometry[] = [];
  if (polygons.length === 1) geometries.push({ type: "Polygon", coordinates: polygons[0] });
  if (polygons.length > 1) geometries.push({ type: "MultiPolygon", coordinates: polygons });
  if (lines.length === 1) geometries.push({ type: "LineString", coordinates: lines[0] });
  if (lines.length > 1) geometries.push({ type: "MultiLineString", coordinates: lines });
  if (points.length === 1) geometries.push({ type: "Point", coordinates: points[0] });
  if (points.length > 1) geometries.push({ type: "MultiPoint", coordinates: points });
  return geometries.length === 1 ? geometries[0] : { type: "GeometryCollection", geometries };
}

/** A meridian from pole to pole needs a vertex on the equator to be read again. */
function withoutAntipodes({ points, lines, polygons }: Parts): Parts {
  const mend = (path: Path): Path =>
    positionsOf(path).flatMap(([lon, lat], k) =>
      Math.abs(lat - path[2 * k + 3]) > 179 && lon === path[2 * k + 2] ? [lon, lat, lon, 0] : [lon, lat],
    );
  return { points, lines: lines.map(mend), polygons: polygons.map((rings) => rings.map(mend)) };
}

function wrappedPositions(path: Path): Position[] {
  return positionsOf(path).map(([lon, lat]) => [wrapLongitude(lon), lat]);
}

/** Whether a ring has its inside on its left. */
function isAnticlockwise(ring: Path, model: EdgeModel): boolean {
  if (!model.takesShortestWay) return signedRingArea(ring, model) >= 0;
  const { vertices, poles } = enclosePoles(unrollShortestWays(ring, true), model);
  if (poles.length === 1) return windingOf(vertices) * poles[0] > 0;
  return signedRingArea(unrolledPath(vertices), model) >= 0 === (poles.length === 0);
}
