import type { Geometry, Position } from "geojson";
import { FormatError } from "../format-error.ts";

const TYPES = "POINT|LINESTRING|POLYGON|MULTIPOINT|MULTILINESTRING|MULTIPOLYGON|GEOMETRYCOLLECTION";
const PREFIX = /^\s*(?:geo(?:graphy|metry)')?(?:SRID\s*=\s*(\d+)\s*;)?/i;
const START = new RegExp(`${PREFIX.source}\\s*(?:${TYPES})\\s*(?:ZM|Z|M)?\\s*(?:\\(|EMPTY)`, "i");
const TAG = new RegExp(`\\s*(${TYPES})\\s*(?:ZM|Z|M)?`, "iy");
const NUMBER = /\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?=[\s,)]|$)/iy;
const MEASURE = /\s*(?:nan|null)/iy;
const EMPTY = /\s*EMPTY/iy;
const [OPEN, CLOSE, COMMA] = [/\s*\(/y, /\s*\)/y, /\s*,/y];
const BETWEEN = /[\s,;']*/y;
const MAX_NESTING = 32;

export const isWkt = (text: string): boolean => START.test(text);

class WktParser {
  readonly #text: string;
  #at: number;

  constructor(text: string, start: number) {
    this.#text = text;
    this.#at = start;
  }

  geometries(): Geometry[] {
    const geometries: Geometry[] = [];
    do {
      geometries.push(this.#geometry(0));
      this.#accept(BETWEEN);
    } while (this.#at < this.#text.length);
    return geometries;
  }

  #geometry(depth: number): Geometry {
    if (depth > MAX_NESTING) throw new FormatError(`the WKT nests more than ${MAX_NESTING} collections`);
    const line = (): Position[] => this.#list(() => this.#position());
    const rings = (): Position[][] => this.#list(line);
    switch (this.#expect(TAG, "a geometry such as POLYGON")[1].toUpperCase()) {
      case "POINT":
        return { type: "Point", coordinates: line()[0] ?? [] };
      case "LINESTRING":
        return { type: "LineString", coordinates: line() };
      case "POLYGON":
        return { type: "Polygon", coordinates: rings() };
      case "MULTIPOINT":
        return { type: "MultiPoint", coordinates: this.#list(() => this.#multiPointMember()).flat() };
      case "MULTILINESTRING":
        return { type: "MultiLineString", coordinates: rings() };
      case "MULTIPOLYGON":
        return { type: "MultiPolygon", coordinates: this.#list(rings) };
      default:
        return { type: "GeometryCollection", geometries: this.#list(() => this.#geometry(depth + 1)) };
    }
  }

  /** Writers disagree on whether each point has brackets of its own. */
  #multiPointMember(): Position[] {
    NUMBER.lastIndex = this.#at;
    return NUMBER.test(this.#text) ? [this.#position()] : this.#list(() => this.#position());
  }

  #position(): Position {
    const position = [+this.#expect(NUMBER, "a number")[0], +this.#expect(NUMBER, "a second number")[0]];
    for (let extra = 0; extra < 2; extra++) this.#accept(NUMBER) ?? this.#accept(MEASURE);
    return position;
  }

  #list<Member>(member: () => Member): Member[] {
    if (this.#accept(EMPTY)) return [];
    this.#expect(OPEN, '"("');
    const members = [member()];
    while (this.#accept(COMMA)) members.push(member());
    this.#expect(CLOSE, '"," or ")"');
    return members;
  }

  #accept(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.#text);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #expect(token: RegExp, expected: string): RegExpExecArray {
    const match = this.#accept(token);
    if (match) return match;
    const rest = this.#text.slice(this.#at, this.#at + 24).trim();
    const found = rest ? `"${rest}"` : "the end";
    throw new FormatError(`the WKT needs ${expected} at character ${this.#at + 1}, but has ${found}`);
  }
}

/** Reads WKT or EWKT, dropping heights and measures. Several geometries in a row make a collection. */
export function parseWkt(text: string): { geometry: Geometry; crs: string | undefined } {
  const [prefix, srid] = PREFIX.exec(text) as RegExpExecArray;
  const geometries = new WktParser(text, prefix.length).geometries();
  return {
    geometry: geometries.length === 1 ? geometries[0] : { type: "GeometryCollection", geometries },
    crs: Number(srid) > 0 ? `EPSG:${srid}` : undefined,
  };
}
