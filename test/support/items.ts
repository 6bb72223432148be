export const point = (lon, lat) => ({ type: "Point", coordinates: [lon, lat] });

export const polygon = (...corners) => ({ type: "Polygon", coordinates: [[...corners, corners[0]]] });

export const rectangle = (west, south, east, north) =>
  polygon([west, south], [east, south], [east, north], [west, north]);

export function item(id, geometry = point(0, 0), properties = {}, members = {}) {
  return {
    type: "Feature",
    stac_version: "1.0.0",
    id,
    geometry,
    properties: { datetime: "2020-01-01T00:00:00Z", ...properties },
    assets: {},
    links: [],
    ...members,
  };
}

export function collection(id, members = {}) {
  return {
    type: "Collection",
    stac_version: "1.0.0",
    id,
    description: `About ${id}`,
    license: "CC0-1.0",
    extent: { spatial: { bbox: [[-180, -90, 180, 90]] }, temporal: { interval: [[null, null]] } },
    links: [],
    ...members,
  };
}
