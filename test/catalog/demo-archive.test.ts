import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { demoItems } from "../../seed/demo-archive.ts";
import { seedDemo } from "../../seed/seed-demo.ts";
import { useCatalog } from "../support/catalog.ts";
import { point } from "../support/items.ts";

const context = useCatalog();

test("the demo archive is the same every time, and says that it is synthetic", () => {
  const digest = () => {
    const hash = createHash("sha1");
    for (const item of demoItems()) hash.update(item.properties["swath:synthetic"] && JSON.stringify(item));
    return hash.digest("hex");
  };
  expect(digest()).toBe(digest());
});

test("it fills an empty catalog only, and reaches both poles and the antimeridian", async () => {
  const { catalog } = context;
  expect(Math.abs((await seedDemo(catalog)) - 50_000)).toBeLessThan(2000);
  expect(await seedDemo(catalog)).toBe(0);

  const collectionsAt = async (place) => {
    const { aggregations } = await catalog.aggregate({
      intersects: place,
      aggregations: ["collection_frequency"],
    });
    return aggregations[0].buckets.map(({ key }) => key).sort();
  };
  expect(await collectionsAt(point(0, 90))).toEqual(["demo-wide"]);
  expect(await collectionsAt(point(0, -90))).toEqual(["demo-wide"]);
  expect(await collectionsAt(point(180, -17))).toEqual(["demo-optical", "demo-radar", "demo-wide"]);
});
