import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { idsOf, load, useCatalog } from "../support/catalog.ts";
import { item, point, rectangle } from "../support/items.ts";

const day = (n) => `2020-01-${String(n).padStart(2, "0")}T00:00:00Z`;
const idsIn = (page) => page.features.map(({ id }) => id);

describe("sorting", () => {
  const context = useCatalog();
  const values = fc.record({
    a: fc.constantFrom(1, 2, 10, 9.5, null, undefined),
    b: fc.constantFrom("x", "y", "x".repeat(3000), undefined),
    day: fc.integer({ min: 1, max: 3 }),
  });
  const images = fc
    .sample(values, { seed: 1, numRuns: 24 })
    .map(({ a, b, day: n }, i) =>
      item(`i${String(i).padStart(2, "0")}`, rectangle(0, 0, 1 + (i % 4), 1), { a, b, datetime: day(n) }),
    );
  beforeAll(() => load(context.catalog, images));

  const read = (image, field) =>
    field === "id"
      ? image.id
      : field === "swath:aoi_fraction"
        ? image.geometry.coordinates[0][1][0]
        : image.properties[field];
  const isInOrder = (a, b, [key, ...rest]) => {
    if (!key) return true;
    const [x, y] = [read(a, key.field) ?? null, read(b, key.field) ?? null];
    if (x === y) return isInOrder(a, b, rest);
    return y === null || (x !== null && x < y === (key.direction === "asc"));
  };
  const key = fc.record({
    field: fc.constantFrom("a", "b", "datetime", "id", "swath:aoi_fraction"),
    direction: fc.constantFrom("asc", "desc"),
  });

  test("any keys give every image once, missing values last, and prev retraces next", async () => {
    const property = fc.asyncProperty(
      fc.array(key, { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 3, max: 9 }),
      async (sortby, limit) => {
        const search = (token) => context.catalog.search({ bbox: [0, 0, 5, 1], sortby, limit, token });
        const pages = [await search(undefined)];
        while (pages.at(-1).next) pages.push(await search(pages.at(-1).next));
        const found = pages.flatMap(({ features }) => features);

        expect(found.map(({ id }) => id).sort()).toEqual(images.map(({ id }) => id));
        for (let i = 1; i < found.length; i++) expect(isInOrder(found[i - 1], found[i], sortby)).toBe(true);
        expect(Math.max(...pages.map(({ next }) => next?.length ?? 0))).toBeLessThan(200);

        let page = pages.at(-1);
        for (const earlier of pages.slice(0, -1).reverse()) {
          page = await search(page.prev);
          expect(idsIn(page)).toEqual(idsIn(earlier));
          expect(page.next).toBe(earlier.next);
        }
        expect(page.prev).toBeUndefined();
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test("a token that is damaged, or from another order, is refused", async () => {
    const { next } = await context.catalog.search({ limit: 1 });
    for (const request of [
      { token: next.slice(0, -2) },
      { token: `${next}A` },
      { token: next, sortby: "a" },
      { token: 7 },
    ]) {
      await expect(context.catalog.search(request)).rejects.toThrow(/token is damaged/);
    }
  });
});

describe("while rows come and go", () => {
  const context = useCatalog();

  test("paging gives each image that stays exactly once", async () => {
    const { catalog } = context;
    const at = (id, n) => item(id, point(1, 1), { datetime: day(1 + (n % 5)) });
    const staying = Array.from({ length: 30 }, (_, n) => at(`stays-${n}`, n));
    await load(catalog, [...staying, ...staying.map((_, n) => at(`goes-${n}`, n))]);

    const seen = [];
    for (let token, n = 0; n === 0 || token; n++) {
      const page = await catalog.search({ bbox: [0, 0, 2, 2], limit: 4, token });
      expect(page.features).not.toEqual([]);
      seen.push(...idsIn(page));
      token = page.next;
      // Among those deleted is the very image that the token names.
      for (const id of [...idsIn(page), `goes-${n}`].filter((id) => id.startsWith("goes"))) {
        await catalog.items.delete({ collection: "default", id });
      }
      await load(catalog, [at(`comes-${n}`, n)]);
    }
    expect(new Set(seen).size).toBe(seen.length);
    expect(seen.filter((id) => id.startsWith("stays")).sort()).toEqual(staying.map(({ id }) => id).sort());
  });

  test("the same id in two collections is two images", async () => {
    await load(
      context.catalog,
      ["one", "two"].map((collection) => item("twin", point(9, 9), {}, { collection })),
    );
    expect(await idsOf(context.catalog, { ids: ["twin"], limit: 1 })).toEqual(["twin", "twin"]);
  });
});
