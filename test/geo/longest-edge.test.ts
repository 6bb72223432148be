// "How long is too long?" in Chamberlain and Duquette, "Some Algorithms for Polygons on a Sphere" (2007).
import { expect, test } from "vitest";
import { longestEdge } from "../../src/geo/index.ts";

const SPHERE = { a: 6_371_000, f: 0 };

/** Kilometres, against a rhumb line. Rows go from 70-80° down to 0-10° of latitude, columns from 0-10° of azimuth. */
const TABLES = [
  [
    "lat-lon",
    5,
    ` 17  12  11  10  10  10  11  12  17
      24  17  15  14  14  14  15  17  24
      30  22  19  18  18  18  19  22  30
      36  26  23  21  21  21  23  26  36
      42  31  27  25  25  25  27  31  43
      51  37  32  30  30  30  32  38  51
      64  47  41  38  38  38  41  47  64
      91  67  58  54  54  54  58  67  92`,
  ],
  [
    "lat-lon",
    20,
    ` 33  24  21  20  20  20  21  24  33
      47  34  30  28  28  28  30  34  47
      59  43  37  35  35  35  37  43  59
      71  52  45  42  42  42  45  52  71
      84  62  53  50  50  50  53  62  85
     101  74  64  60  60  60  64  74 102
     127  93  80  75  75  75  81  93 128
     177 131 113 107 107 107 115 133 183`,
  ],
  [
    "lat-lon",
    100,
    ` 72  53  46  43  43  43  46  53  73
     103  76  65  62  62  62  66  76 104
     130  95  82  77  77  77  83  96 131
     157 115  99  93  93  93  99 115 158
     186 137 118 111 111 111 118 137 188
     223 164 142 133 133 133 142 165 227
     277 204 177 167 167 167 178 207 285
     380 283 247 233 233 235 252 294 405`,
  ],
  [
    "lat-lon",
    500,
    `157 116 100  94  94  95 101 118 161
     227 167 145 136 136 136 146 169 232
     286 211 182 171 171 172 183 213 292
     344 253 219 206 206 207 221 257 352
     408 301 261 245 245 246 262 305 419
     487 360 312 294 294 295 315 367 504
     598 445 387 365 365 367 393 458 632
     787 597 525 500 500 505 545 639 889`,
  ],
  [
    "great-circle",
    5,
    ` 17  12  10   9   8   8   7   7   7
      24  17  14  12  11  11  10  10  10
      30  21  18  16  14  14  13  13  13
      35  25  21  19  17  16  16  15  15
      42  30  25  22  20  19  18  18  18
      51  36  30  27  24  23  22  22  22
      64  45  38  33  31  29  28  27  27
      90  65  54  48  44  41  40  39  39`,
  ],
  [
    "great-circle",
    10,
    ` 23  17  14  12  11  11  10  10  10
      33  24  20  17  16  15  15  14  14
      42  30  25  22  20  19  18  18  18
      50  36  30  26  24  23  22  21  21
      59  42  35  31  29  27  26  25  25
      71  51  42  37  34  32  31  30  30
      89  64  53  47  43  41  39  38  38
     126  91  75  67  61  58  56  55  54`,
  ],
  [
    "great-circle",
    100,
    ` 71  51  43  38  35  33  31  31  30
     103  74  61  54  50  47  45  44  44
     129  92  77  68  62  59  56  55  55
     155 111  92  82  75  71  68  66  66
     185 132 110  97  89  84  81  79  78
     222 159 132 117 107 101  97  95  94
     275 198 165 146 134 127 122 119 119
     377 275 231 205 189 179 173 171 170`,
  ],
];

test.each(TABLES)("the table for %s edges and %i m, to 1 km or 1%%", (kind, toleranceMetres, table) => {
  const rows = table.split("\n").map((row) => row.trim().split(/ +/).map(Number));
  expect(rows.flat()).toHaveLength(72);
  for (const [row, cells] of rows.entries()) {
    const latitude = 80 - 10 * row;
    const lengths = Array.from({ length: 10 }, (_, k) =>
      longestEdge({ kinds: ["rhumb", kind], latitude, azimuth: 10 * k, toleranceMetres, ellipsoid: SPHERE }),
    );
    for (const [column, printed] of cells.entries()) {
      // A cell holds its worst corner, rounded up.
      const km = Math.ceil(Math.min(lengths[column], lengths[column + 1]) / 1000);
      expect
        .soft(Math.abs(km - printed), `${km} km at ${latitude}°, column ${column}`)
        .toBeLessThanOrEqual(Math.max(1, printed / 100));
    }
  }
});

test("kinds that coincide have no limit", () => {
  const kinds = ["lat-lon", "rhumb"];
  expect(longestEdge({ kinds, latitude: 50, azimuth: 90, toleranceMetres: 0.01 })).toBe(Infinity);
  const same = { kinds: ["geodesic", "geodesic"], latitude: 50, azimuth: 30, toleranceMetres: 1 };
  expect(longestEdge(same)).toBe(Infinity);
});

test.each([
  [{ latitude: 90 }, /latitude between -90 and 90.*not 90/],
  [{ azimuth: Number.NaN }, /NaN/],
  [{ toleranceMetres: 0 }, /tolerance above 0/],
  [{ kinds: ["rhumb", "straight"] }, /"straight": choose one of lat-lon, rhumb, great-circle, geodesic/],
  [{ kinds: ["rhumb"] }, /two kinds/],
  [{ kinds: undefined }, /two kinds/],
])("%o is refused", (change, message) => {
  const question = { kinds: ["rhumb", "geodesic"], latitude: 10, azimuth: 20, toleranceMetres: 1 };
  expect(() => longestEdge({ ...question, ...change })).toThrow(message);
});
