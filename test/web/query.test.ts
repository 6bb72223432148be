import fc from "fast-check";
import { expect, test } from "vitest";
import { formatShare } from "../../web/format.ts";
import { fromAddress, toAddress } from "../../web/search/address.ts";
import { joinFilter, splitFilter } from "../../web/search/cloud-filter.ts";
import { periodFor, readSpan, toBars, windowAround } from "../../web/search/periods.ts";
import { NAMES } from "../../web/search/query.ts";
import { thumbnailOf } from "../../web/search/references.ts";

const throughAddress = (query) => new URL(`https://example.org/map${toAddress(query)}`);

test("any query comes back from its address", () => {
  const queries = fc
    .dictionary(fc.constantFrom(...NAMES), fc.string({ unit: "grapheme", minLength: 1 }))
    .map((query) => ({ bbox: "1,2,3,4", ...query }));
  fc.assert(
    fc.property(queries, (query) => void expect(fromAddress(throughAddress(query))).toEqual(query)),
    { seed: 1 },
  );
});

test("a long area goes in the fragment, which no server is sent", () => {
  const query = { intersects: "[1.5,2.5],".repeat(5000), datetime: "2024-01-01T00:00:00+02:00/.." };
  expect(throughAddress(query).search).toBe("?datetime=2024-01-01T00:00:00%2B02:00/..");
  expect(fromAddress(throughAddress(query))).toEqual(query);
});

test("the cloud limit is taken from a filter only where it limits all of it", () => {
  for (const keepsUnknown of [true, false]) {
    for (const rest of ["", "a = 1 OR b = 2", "(a = 1) OR b = ')'"]) {
      const parts = { mostCloud: 0, keepsUnknown, rest };
      expect(splitFilter(joinFilter(parts))).toEqual(parts);
    }
  }
  const rest = "eo:cloud_cover <= 5 AND (a = 1) OR (b = 2)";
  expect(splitFilter(rest)).toEqual({ rest });
});

test("the histogram has a bar for every period, and closes in on chosen dates", () => {
  const span = readSpan("2024-02-28T10:00:00Z/2024-03-12T00:00:00Z");
  const weeks = toBars(span, "week", [{ key: "2024-03-04T00:00:00Z", frequency: 7 }]);
  expect(weeks.map(({ count }) => count)).toEqual([0, 7, 0]);
  expect(toBars(span, "day", [])).toHaveLength(14);
  expect(new Date(toBars(span, "month", [])[0].span[1]).toISOString()).toBe("2024-02-29T23:59:59.999Z");

  const all = readSpan("1972-07-25T00:00:00Z/2024-12-31T00:00:00Z");
  expect(periodFor(windowAround(readSpan(), all))).toBe("year");
  expect(periodFor(windowAround(span, all))).toBe("day");
});

test("a share never rounds to all or to nothing", () => {
  expect([0, 1e-7, 0.004, 0.256, 0.9996, 1].map(formatShare)).toEqual([
    "0%",
    "<0.1%",
    "0.4%",
    "26%",
    "99.9%",
    "100%",
  ]);
});

test("a thumbnail is a picture that a browser can show", () => {
  const of = (assets, links = []) => thumbnailOf({ assets, links });
  const png = { href: "https://example.org/a.png", type: "image/png" };
  expect(of({ small: { ...png, roles: ["thumbnail"] } })).toBe(png.href);
  expect(of({ thumbnail: { href: "s3://bucket/a.png" } }, [{ ...png, rel: "preview" }])).toBe(png.href);
  expect(of({ thumbnail: { ...png, type: "image/tiff" }, data: png, odd: 7 }, [null])).toBeUndefined();
});
