// Random shapes in awkward places, and distances between them by brute force.
import geographiclib from "geographiclib-geodesic";
import { edgesOf, pathsOf, positionsOf } from "../../../src/geo/path.ts";
import { readShape } from "../../../src/geo/read-shape.ts";
import { EDGE_KINDS } from "../../../src/geo/shape.ts";
import { anywhere } from "../support/random.ts";

const { WGS84 } = geographiclib.Geodesic;

export const pick = (random, choices) => choices[Math.floor(random(0, choices.length))];
export const pointShape = (coordinates) => readShape({ type: "Point", coordinates });
export const metresBetween = (a, b) => WGS84.Inverse(a[1], a[0], b[1], b[0]).s12;

export function travel([lon, lat], azimuth, metres) {
  const { lon2, lat2 } = WGS84.Direct(lat, lon, azimuth, metres);
  return [lon2, lat2];
}

export function awkwardPlace(random) {
  const [lon, lat] = anywhere(random);
  return pick(random, [
    [lon, lat],
    [lon, lat],
    [180, lat],
    [lon, 90],
    [lon, -89.9],
    [lon, 0],
  ]);
}

/** A point, a line or a polygon with any kind of edge, about `size` metres from `centre`. */
export function shapeAround(random, centre, size, type = pick(random, ["Point", "LineString", "Polygon"])) {
  const start = random(0, 360);
  const corners = [0, 90, 180, 270].map((turn) =>
    travel(centre, start + turn + random(0, 60), size * random(0.3, 1)),
  );
  const coordinates = {
    Point: centre,
    LineString: corners.slice(0, pick(random, [2, 4])),
    Polygon: [[...corners, corners[0]]],
  }[type];
  return readShape({ type, coordinates }, { edges: pick(random, EDGE_KINDS), antimeridian: "shortest" });
}

/** The least value on [0, 1]: each dip among even samples, narrowed by golden sections. */
function least(value, samples) {
  const values = Array.from({ length: samples + 1 }, (_, k) => value(k / samples));
  const dips = values.map((here, k) => {
    if (here > values[k - 1] || here >= values[k + 1]) return here;
    let [low, high] = [Math.max(0, k - 1) / samples, Math.min(samples, k + 1) / samples];
    let best = { at: low + 0.382 * (high - low), value: value(low + 0.382 * (high - low)) };
    for (let step = 0; step < 36; step++) {
      const at = best.at + 0.382 * (high - best.at > best.at - low ? high - best.at : low - best.at);
      const tried = { at, value: value(at) };
      const worse = tried.value < best.value ? best : tried;
      if (worse === best) best = tried;
      if (worse.at < best.at) low = worse.at;
      else high = worse.at;
    }
    return Math.min(here, best.value);
  });
  return Math.min(...dips);
}

export const edgesOfShape = (shape) => pathsOf(shape).flatMap((path) => edgesOf(path, shape.model));

function leastAlong(edge, value) {
  const isPoint = edge.west === edge.east && edge.south === edge.north;
  return isPoint ? value(edge.pointAt(0)) : least((share) => value(edge.pointAt(share)), 10);
}

export function metresToOutline(shape, point) {
  return Math.min(...edgesOfShape(shape).map((edge) => leastAlong(edge, (on) => metresBetween(on, point))));
}

export function metresBetweenOutlines(a, b) {
  // The dips towards two corners can fall between the same samples, so the corners are also tried alone.
  return Math.min(
    ...edgesOfShape(a).map((edge) => leastAlong(edge, (on) => metresToOutline(b, on))),
    ...pathsOf(b)
      .flatMap(positionsOf)
      .map((corner) => metresToOutline(a, corner)),
  );
}
