/** A projection's parameters in degrees, as GeoTIFF keys and WKT both give them. */
export interface Parameters {
  lon: number;
  lat: number;
  scale: number;
  parallel1: number | undefined;
  parallel2: number | undefined;
  azimuth: number;
  gridAngle: number;
}

export interface Method {
  /** Its ProjCoordTransGeoKey. */
  geoKey?: number;
  /** Its names in OGC's and Esri's WKT 1. */
  names: RegExp;
  /** What follows `+proj=`. */
  toProj(parameters: Parameters): string;
}

type ToProj = Method["toProj"];

const centred =
  (name: string): ToProj =>
  (p) =>
    `${name} +lat_0=${p.lat} +lon_0=${p.lon}`;
const scaled =
  (name: string): ToProj =>
  (p) =>
    `${centred(name)(p)} +k_0=${p.scale}`;
const cylindrical =
  (name: string): ToProj =>
  (p) =>
    `${centred(name)(p)} +lat_ts=${p.parallel1 ?? 0}`;
const conic =
  (name: string): ToProj =>
  (p) =>
    `${scaled(name)(p)} +lat_1=${p.parallel1 ?? p.lat} +lat_2=${p.parallel2 ?? p.parallel1 ?? p.lat}`;
const oblique: ToProj = (p) =>
  `omerc +lat_0=${p.lat} +lonc=${p.lon} +alpha=${p.azimuth} +gamma=${p.gridAngle} +k_0=${p.scale}`;

function mercator({ lon, lat, scale, parallel1 = lat }: Parameters): string {
  return `merc +lon_0=${lon} ${parallel1 ? `+lat_ts=${parallel1}` : `+k_0=${scale}`}`;
}

/** The latitude given is that of true scale, unless it is the pole itself. */
function polarStereographic({ lon, lat, scale, parallel1 = lat }: Parameters): string {
  const size = Math.abs(parallel1) === 90 ? `+k_0=${scale}` : `+lat_ts=${parallel1}`;
  return `stere +lat_0=${parallel1 < 0 ? -90 : 90} +lon_0=${lon} ${size}`;
}

export const METHODS: Method[] = [
  { geoKey: 1, names: /^(?:Transverse_Mercator|Gauss_Kruger)$/i, toProj: scaled("tmerc") },
  {
    geoKey: 3,
    names: /^Hotine_Oblique_Mercator$|^(?:Hotine.*Azimuth|Rectified.*)_Natural_Origin$/i,
    toProj: (p) => `${oblique(p)} +no_uoff`,
  },
  { geoKey: 9815, names: /^(?:Hotine.*Azimuth|Rectified.*)_Center$/i, toProj: oblique },
  { geoKey: 7, names: /^Mercator(?:_[12]SP)?$/i, toProj: mercator },
  { geoKey: 8, names: /^Lambert_Conformal_Conic(?:_2SP)?$/i, toProj: conic("lcc") },
  { geoKey: 9, names: /^Lambert_Conformal_Conic_1SP$/i, toProj: conic("lcc") },
  { geoKey: 10, names: /^Lambert_Azimuthal_Equal_Area$/i, toProj: centred("laea") },
  { geoKey: 11, names: /^Albers/i, toProj: conic("aea") },
  { geoKey: 12, names: /^Azimuthal_Equidistant$/i, toProj: centred("aeqd") },
  { geoKey: 13, names: /^Equidistant_Conic$/i, toProj: conic("eqdc") },
  { geoKey: 14, names: /^Stereographic$/i, toProj: scaled("stere") },
  {
    geoKey: 15,
    names: /^Polar_Stereographic$|^Stereographic_(?:North|South)_Pole$/i,
    toProj: polarStereographic,
  },
  { geoKey: 16, names: /^(?:Oblique|Double)_Stereographic$/i, toProj: scaled("sterea") },
  {
    geoKey: 17,
    names: /^(?:Equirectangular|Equidistant_Cylindrical|Plate_Carree)$/i,
    toProj: cylindrical("eqc"),
  },
  { geoKey: 18, names: /^Cassini(?:_Soldner)?$/i, toProj: centred("cass") },
  { geoKey: 19, names: /^Gnomonic$/i, toProj: centred("gnom") },
  { geoKey: 20, names: /^Miller_Cylindrical$/i, toProj: (p) => `${centred("mill")(p)} +R_A` },
  { geoKey: 21, names: /^Orthographic$/i, toProj: centred("ortho") },
  { geoKey: 22, names: /^Polyconic$/i, toProj: centred("poly") },
  { geoKey: 23, names: /^Robinson$/i, toProj: centred("robin") },
  { geoKey: 24, names: /^Sinusoidal$/i, toProj: centred("sinu") },
  { geoKey: 26, names: /^New_Zealand_Map_Grid$/i, toProj: centred("nzmg") },
  {
    geoKey: 27,
    names: /^Transverse_Mercator_South_Orientated$/i,
    toProj: (p) => `${scaled("tmerc")(p)} +axis=wsu`,
  },
  { geoKey: 28, names: /^Cylindrical_Equal_Area$/i, toProj: cylindrical("cea") },
  { names: /^Behrmann$/i, toProj: (p) => cylindrical("cea")({ ...p, parallel1: 30 }) },
  { names: /^Mollweide$/i, toProj: centred("moll") },
];
