import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { useDatabase } from "../support/database.ts";

const { sql } = useDatabase();

const EXAMPLES = [
  [[1, 10], [15, 20], false],
  [[10, 1], [15, 20], true],
  [[5, 6], [4, 7], true],
  [[6, 5], [4, 7], true],
  [[178, -178], [179, -179], true],
  [[-178, 178], [179, -179], false],
  [[178, -178], [-170, -100], false],
  [[-178, 178], [-170, -100], true],
];

const productionQuery = (NLAT, WLON, SLAT, ELON) => `
  SELECT lat_n, lat_s, lon_w, lon_e, descr
  FROM ImageDescr
  WHERE
  (SELECT image_descr FROM Timestamps) >= '2002-06-07 16:47'
  AND lat_s <= '${NLAT}' AND lat_n >= '${SLAT}'
  AND q_lon_intersect(lon_w,lon_e,${WLON},${ELON}) <> 360
  ORDER BY lat_n, lat_s, lon_w, lon_e`;

describe("the paper's examples", () => {
  test.each(EXAMPLES)("%j and %j: %s", async ([west, east], [queryWest, queryEast], intersect) => {
    await sql("DELETE FROM ImageDescr");
    await sql("INSERT INTO ImageDescr VALUES (10, 0, $1, $2, 'image'), (50, 40, $1, $2, 'too far north')", [
      west,
      east,
    ]);
    const expected = intersect ? [{ lat_n: 10, lat_s: 0, lon_w: west, lon_e: east, descr: "image" }] : [];

    expect(await sql(productionQuery(20, queryWest, 5, queryEast))).toEqual(expected);
    expect(
      await sql("SELECT lat_n, lat_s, lon_w, lon_e, descr FROM images_in_box($1, 5, $2, 20)", [
        queryWest,
        queryEast,
      ]),
    ).toEqual(expected);
  });
});

describe("q_lon_intersect", () => {
  // Four longitudes in order round the circle, from any start, are two disjoint segments.
  const longitude = fc.integer({ min: -1_799_999, max: 1_799_999 }).map((n) => n / 10_000);
  const disjoint = fc
    .sample(fc.uniqueArray(longitude, { minLength: 4, maxLength: 4 }), { seed: 1, numRuns: 4000 })
    .map((ends, turn) => ends.sort((a, b) => a - b).map((_, i) => ends[(i + turn) % 4]));
  const sums = async (type, order) => {
    const [a, b, c, d] = order.map((i) => `(ends ->> ${i})::${type}`);
    const rows = await sql(
      `SELECT DISTINCT q_lon_intersect(${a}, ${b}, ${c}, ${d}) AS sum FROM json_array_elements($1) AS ends ORDER BY 1`,
      [JSON.stringify(disjoint)],
    );
    return rows.map(({ sum }) => sum);
  };

  test.each(["real", "double precision", "numeric"])(
    "gives the paper's sums exactly for %s",
    async (type) => {
      expect(await sums(type, [0, 1, 2, 3])).toEqual([360]);
      expect(await sums(type, [0, 3, 1, 2])).toEqual([720]);
      expect(await sums(type, [0, 2, 1, 3])).toEqual([720]);
      expect(await sums(type, [0, 3, 2, 1])).toEqual([1080]);
    },
  );

  test("takes mixed types, and does not count touching", async () => {
    expect(await sql("SELECT q_lon_intersect(1, 10.0, 10::real, 20::bigint) AS sum")).toEqual([{ sum: 360 }]);
  });
});
