import { hasArea, NAMES, type Query } from "./query.ts";

/** Servers and proxies refuse long addresses, but are never sent the fragment. */
const LONGEST_IN_QUERY = 2000;
/** Browsers refuse addresses not much longer than this. */
const LONGEST_IN_FRAGMENT = 1_000_000;

/** Leaves the punctuation of boxes, times and coordinates readable. */
const encode = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(/%(2C|3A|2F|5B|5D)/g, decodeURIComponent);

export const fitsInAddress = (query: Query): boolean =>
  Object.values(query).every((text) => !text || text.length <= LONGEST_IN_FRAGMENT);

/** The query string and the fragment that hold a query. */
export function toAddress(query: Query): string {
  const part = (mark: string, shortest: number, longest: number): string => {
    const pairs = NAMES.flatMap((name) => {
      const text = query[name] ?? "";
      return text.length > shortest && text.length <= longest ? [`${name}=${encode(text)}`] : [];
    });
    return pairs.length > 0 ? mark + pairs.join("&") : "";
  };
  return part("?", 0, LONGEST_IN_QUERY) + part("#", LONGEST_IN_QUERY, LONGEST_IN_FRAGMENT);
}

export function fromAddress({ search, hash }: { search: string; hash: string }): Query {
  const given = new URLSearchParams(`${search}&${hash.slice(1)}`);
  const query: Query = {};
  for (const name of NAMES) {
    const text = [...new Set(given.getAll(name))].join();
    // The + of a time zone, left unescaped, arrives as a space.
    if (text) query[name] = name === "datetime" ? text.replace(/(:\d\d[.\d]*) (?=\d\d:)/g, "$1+") : text;
  }
  // A cover is of an area.
  if (!hasArea(query)) delete query.prefer;
  return query;
}
