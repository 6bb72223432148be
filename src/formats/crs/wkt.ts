import { shiftOfCode, shiftOfDatumName } from "./epsg.ts";
import { METHODS } from "./methods.ts";

const NUMBER = String.raw`\s*([-+\d.eE]+)\s*`;
const named = (node: string, values: string): RegExp =>
  new RegExp(String.raw`\b${node}\s*\[\s*"([^"]*)"\s*${values}`, "gi");
const matches = (wkt: string, pattern: RegExp): string[][] =>
  Array.from(wkt.matchAll(pattern), (match) => match.slice(1));

/** The Helmert shift to WGS84: as written, else as registered for the datum's code or name. */
function datumShift(wkt: string, radius: number): string | undefined {
  const written = /TOWGS84\s*\[([^\]]*)\]/.exec(wkt)?.[1].replace(/\s/g, "");
  if (written) return written;
  const [[name = ""] = []] = matches(wkt, named("DATUM", ""));
  if (Math.abs(radius - 6378137) < 1) return shiftOfDatumName(name, true);
  const code = /"EPSG"\s*,\s*"(\d+)"\s*\]\s*\]\s*,\s*PROJECTION/.exec(wkt)?.[1];
  return (code && shiftOfCode(code)) || shiftOfDatumName(name, false);
}

function projection(wkt: string, degreesPerUnit: number, metresPerUnit: number): string | undefined {
  const [[name = ""] = []] = matches(wkt, named("PROJECTION", ""));
  const values = new Map(
    matches(wkt, named("PARAMETER", `,${NUMBER}`)).map(([key, value]) => [key.toLowerCase(), +value]),
  );
  const angle = (...keys: string[]): number | undefined => {
    const value = keys.map((key) => values.get(key)).find((found) => found !== undefined);
    return value === undefined ? undefined : value * degreesPerUnit;
  };
  const scale = values.get("scale_factor") ?? 1;
  const azimuth = angle("azimuth") ?? 0;
  const method = METHODS.find(({ names }) => names.test(name))?.toProj({
    lon: angle("central_meridian", "longitude_of_center", "longitude_of_origin") ?? 0,
    lat: angle("latitude_of_origin", "latitude_of_center", "central_parallel") ?? 0,
    scale,
    parallel1: angle("standard_parallel_1"),
    parallel2: angle("standard_parallel_2"),
    azimuth,
    gridAngle: angle("rectified_grid_angle", "xy_plane_rotation") ?? azimuth,
  });
  const [x, y] = ["false_easting", "false_northing"].map((key) => (values.get(key) ?? 0) * metresPerUnit);
  return method && `${method} +x_0=${x} +y_0=${y} +to_meter=${metresPerUnit}`;
}

/**
 * WKT 1, as in a .prj, as a PROJ string. proj4 reads WKT itself, but takes Esri's north polar stereographic
 * for another projection and shifts few datums; so it gets only what is not known here, as it was given.
 */
export function wktDefinition(text: string): string {
  const embedded = /EXTENSION\s*\[\s*"PROJ4"\s*,\s*"([^"]+)"/.exec(text)?.[1];
  if (embedded) return embedded;
  const wkt = /(?:PROJCS|GEOGCS)\s*\[.*?(?=,\s*VERT_?CS|$)/s.exec(text)?.[0];
  const [[, a, inverseFlattening] = []] = matches(wkt ?? "", named("SPHEROID", `,${NUMBER},${NUMBER}`));
  if (!wkt || !a) return text;
  if (/Auxiliary_Sphere|Pseudo.Mercator|Web.Mercator/i.test(wkt) && /Mercator/i.test(wkt)) return "EPSG:3857";

  const [radians = Math.PI / 180, metres = 1] = matches(wkt, named("UNIT", `,${NUMBER}`)).map(
    ([, size]) => +size,
  );
  const degreesPerUnit = Number(((radians * 180) / Math.PI).toPrecision(9));
  const method = wkt.startsWith("GEOGCS") ? "longlat" : projection(wkt, degreesPerUnit, metres);
  if (!method) return wkt;
  const [[, meridian = "0"] = []] = matches(wkt, named("PRIMEM", `,${NUMBER}`));
  const shift = datumShift(wkt, +a);
  const b = +inverseFlattening ? +a * (1 - 1 / +inverseFlattening) : +a;
  return `+proj=${method} +a=${+a} +b=${b} +pm=${+meridian}${shift ? ` +towgs84=${shift}` : ""}`;
}
