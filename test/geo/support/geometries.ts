import geographiclib from "geographiclib-geodesic";

export const { Geodesic } = geographiclib;

export const point = (lon, lat) => ({ type: "Point", coordinates: [lon, lat] });
export const line = (...coordinates) => ({ type: "LineString", coordinates });
export const ring = (...positions) => [...positions, positions[0]];
export const polygon = (...positions) => ({ type: "Polygon", coordinates: [ring(...positions)] });
export const collection = (...geometries) => ({ type: "GeometryCollection", geometries });

/** Positions from "lon lat, lon lat", which is easier to read than nested arrays. */
export const positions = (text) => text.split(",").map((pair) => pair.trim().split(/\s+/).map(Number));
export const lineOf = (text) => line(...positions(text));
export const polygonOf = (...rings) => ({
  type: "Polygon",
  coordinates: rings.map((text) => ring(...positions(text))),
});
export const box = (west, south, east, north) =>
  polygon([west, south], [east, south], [east, north], [west, north]);

export function travel([lon, lat], azimuth, metres) {
  const { lon2, lat2 } = Geodesic.WGS84.Direct(lat, lon, azimuth, metres);
  return [lon2, lat2];
}

export const metresBetween = (from, to) => Geodesic.WGS84.Inverse(from[1], from[0], to[1], to[0]).s12;
