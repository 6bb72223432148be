import { epsgDefinition } from "../crs/epsg.ts";
import { METHODS } from "../crs/methods.ts";
import { FormatError } from "../format-error.ts";
import type { GeoKeys } from "./header.ts";

/** The numbers below are those of OGC GeoTIFF 1.1 and of the EPSG dataset. */
const USER_DEFINED = 32767;
const GEOGRAPHIC_MODEL = 2;
const METRES_PER_UNIT: Record<number, number> = {
  9001: 1,
  9002: 0.3048,
  9003: 1200 / 3937,
  9005: 0.3047972654,
  9036: 1000,
};
const ELLIPSOIDS: Record<number, string> = {
  7001: "airy",
  7004: "bessel",
  7008: "clrk66",
  7012: "clrk80",
  7019: "GRS80",
  7022: "intl",
  7024: "krass",
  7030: "WGS84",
  7043: "WGS72",
};

function numberIn(keys: GeoKeys, ...names: string[]): number | undefined {
  return names.map((name) => keys[`${name}GeoKey`]).find((value) => typeof value === "number");
}

function codeIn(keys: GeoKeys, name: string): number | undefined {
  const code = numberIn(keys, name);
  return code && code !== USER_DEFINED ? code : undefined;
}

/** The ellipsoid, datum shift and prime meridian, as PROJ parameters. */
function datumParameters(keys: GeoKeys): string {
  const datum = codeIn(keys, "GeogGeodeticDatum") ?? 0;
  // EPSG numbers the older geographic systems 2000 below their datums.
  const code = codeIn(keys, "GeographicType") ?? (datum > 6100 && datum < 6800 ? datum - 2000 : undefined);
  if (code) return epsgDefinition(code).replace(/\+(?:proj|type|no_defs)\S*/g, "");

  const a = numberIn(keys, "GeogSemiMajorAxis");
  const flattening = 1 / (numberIn(keys, "GeogInvFlattening") || Number.POSITIVE_INFINITY);
  const named = ELLIPSOIDS[codeIn(keys, "GeogEllipsoid") ?? 7030];
  if (!a && !named) throw new FormatError("its ellipsoid is not known; give the CRS with --crs");
  const shift = keys.GeogTOWGS84GeoKey;
  return [
    a ? `+a=${a} +b=${numberIn(keys, "GeogSemiMinorAxis") ?? a * (1 - flattening)}` : `+ellps=${named}`,
    typeof shift === "object" ? `+towgs84=${Array.from(shift).join(",")}` : "",
    `+pm=${numberIn(keys, "GeogPrimeMeridianLong") ?? 0}`,
  ].join(" ");
}

function projectionParameters(keys: GeoKeys, unit: number): string | undefined {
  const [, hemisphere, zone] = /^16([01])([0-5]\d|60)$/.exec(String(keys.ProjectionGeoKey)) ?? [];
  if (zone) return `+proj=utm +zone=${+zone}${hemisphere === "1" ? " +south" : ""}`;
  const method = METHODS.find(({ geoKey }) => geoKey !== undefined && geoKey === keys.ProjCoordTransGeoKey);
  if (!method) return undefined;

  // Writers disagree on which key holds a parameter, so each is looked for under all of its names.
  const first = (...names: string[]): number | undefined =>
    numberIn(keys, ...names.map((name) => `Proj${name}`));
  const azimuth = first("AzimuthAngle") ?? 0;
  const projection = method.toProj({
    lon: first("StraightVertPoleLong", "NatOriginLong", "FalseOriginLong", "CenterLong") ?? 0,
    lat: first("NatOriginLat", "FalseOriginLat", "CenterLat") ?? 0,
    scale: first("ScaleAtNatOrigin", "ScaleAtCenter") ?? 1,
    parallel1: first("StdParallel1"),
    parallel2: first("StdParallel2"),
    azimuth,
    gridAngle: first("RectifiedGridAngle") ?? azimuth,
  });
  const x = first("FalseEasting", "FalseOriginEasting", "CenterEasting") ?? 0;
  const y = first("FalseNorthing", "FalseOriginNorthing", "CenterNorthing") ?? 0;
  return `+proj=${projection} +x_0=${x * unit} +y_0=${y * unit}`;
}

function metresPerUnit(keys: GeoKeys): number | undefined {
  const code = codeIn(keys, "ProjLinearUnits");
  return code ? METRES_PER_UNIT[code] : numberIn(keys, "ProjLinearUnitSize");
}

/** An EPSG system, in the file's own unit where that differs: State Plane in feet is often written so. */
function registeredCrs(code: number, unit: number | undefined): string {
  if (unit === undefined) return `EPSG:${code}`;
  const definition = epsgDefinition(code);
  const own = { m: 1, ft: 0.3048, "us-ft": 1200 / 3937 }[/\+units=(\S+)/.exec(definition)?.[1] ?? ""];
  return own === undefined || own === unit
    ? `EPSG:${code}`
    : definition.replace(/\+units=\S+/, `+to_meter=${unit}`);
}

/** The CRS that GeoKeys describe, in a form for `readCrs`; undefined if they describe none. */
export function crsOfGeoKeys(keys: GeoKeys): string | undefined {
  const isGeographic = keys.GTModelTypeGeoKey === GEOGRAPHIC_MODEL;
  const unit = metresPerUnit(keys);
  const projected = codeIn(keys, "ProjectedCSType");
  if (projected && !isGeographic) return registeredCrs(projected, unit);

  const citations = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey, keys.GeogCitationGeoKey].join("\n");
  const wkt = /ESRI PE String = (.*\])/.exec(citations)?.[1];
  const parameters = isGeographic ? undefined : projectionParameters(keys, unit ?? 1);
  if (parameters && !wkt?.includes("Auxiliary_Sphere")) {
    if (unit === undefined && codeIn(keys, "ProjLinearUnits")) {
      throw new FormatError(
        `its unit (EPSG:${keys.ProjLinearUnitsGeoKey}) is not known; give the CRS with --crs`,
      );
    }
    return `${parameters} ${datumParameters(keys)} +to_meter=${unit ?? 1}`.replace(/ +/g, " ");
  }
  if (wkt) return wkt;

  const geographic = codeIn(keys, "GeographicType");
  if (!isGeographic && !(geographic && keys.GTModelTypeGeoKey === undefined)) return undefined;
  return geographic ? `EPSG:${geographic}` : `+proj=longlat ${datumParameters(keys)}`;
}
