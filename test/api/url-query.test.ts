import fc from "fast-check";
import { expect, test } from "vitest";
import { queryOf, withToken } from "../../src/api/http/url-query.ts";

const PIECES = ["&", "=", ",", "%2C", "+", "%2B", "%", "%2", "%C3", "%A9", "%FF", "?", '"', "a", "token"];
const url = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 14 })
  .map((pieces) => `/search?x${pieces.join("")}`);

test("a query is read as the URL standard reads it", () => {
  const property = fc.property(url, (url) => {
    const standard = new URL(url, "http://host").searchParams;
    const read = [...queryOf(url)].map(([name, values]) => [name, values.map((parts) => parts.join(","))]);
    expect(read).toEqual([...new Set(standard.keys())].map((name) => [name, standard.getAll(name)]));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("another token changes nothing else, and leaves the URL encoded", () => {
  const property = fc.property(url, (url) => {
    const next = withToken(url, "t");
    expect(next).toMatch(/^\/search\?[\w%&=,.~!*'()-]*$/);
    expect(queryOf(next)).toEqual(queryOf(url).set("token", [["t"]]));
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});
