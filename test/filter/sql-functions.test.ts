import fc from "fast-check";
import { expect, it } from "vitest";
import { parseInstant } from "../../src/time/instant.ts";
import { useDatabase } from "../support/database.ts";

const database = useDatabase();

async function evaluate(expression, inputs) {
  const query = `SELECT ${expression} AS y FROM unnest($1::text[]) WITH ORDINALITY AS input (x, n) ORDER BY n`;
  return (await database.sql(query, [inputs])).map(({ y }) => y);
}

it("swath_instant agrees with parseInstant, on times and on near misses", async () => {
  const digits = (max, width = 2) => fc.nat(max).map((n) => String(n).padStart(width, "0"));
  const parts = fc.tuple(
    fc.constantFrom("0000", "0002", "1900", "2000", "2023", "2024", "9998"),
    ...["-", 13, "-", 32, "T", 24, ":", 60, ":", 61].map((part) =>
      part.length ? fc.constant(part) : digits(part),
    ),
    fc.oneof(
      fc.constantFrom("", ".", ",5", ".9999999"),
      digits(999_999_999, 6).map((n) => `.${n}`),
    ),
    fc.constantFrom("Z", "z", "+00:00", "-00:30", "+23:59", "-11:45", "+24:00", "+0100", "Z\n"),
  );
  const texts = fc.sample(parts, { seed: 1, numRuns: 5_000 }).map((text) => text.join(""));
  const expected = texts.map((text) => parseInstant(text) ?? null);
  const format = `to_char(swath_instant(x) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`;
  expect(await evaluate(format, texts)).toEqual(expected);
  expect(expected.filter(Boolean).length).toBeGreaterThan(500);
});

it("swath_instant reads a date, and a time without a zone, in UTC", async () => {
  const texts = [
    "2024-02-29",
    "2024-02-29 00:00:00",
    "2024-02-29T00:00:00.0",
    "2023-02-29",
    "２０２４-02-29",
    "now",
    "",
  ];
  expect(await evaluate("swath_instant(x) = '2024-02-29T00:00:00Z'", texts)).toEqual([
    true,
    true,
    true,
    null,
    null,
    null,
    null,
  ]);
});

it("swath_fold_case gives one spelling for the upper, lower and decomposed forms of a letter", async () => {
  // Added to Unicode after 14.0; and the dotless i, which folding keeps apart from I.
  const apart = /[ıƛɤᲉᲊ\uA7CB-\uA7CF\uA7D2-\uA7D5\uA7DA-\uA7DC\u{10D50}-\u{10D85}\u{16EA0}-\u{16ED3}]/u;
  const letters = Array.from({ length: 0x20000 }, (_, code) => String.fromCodePoint(code)).filter(
    (letter) => /\p{Changes_When_Casemapped}/u.test(letter) && !apart.test(letter),
  );
  const fold = (form) => evaluate("swath_fold_case(x)", letters.map(form));
  const folded = await fold((letter) => letter);
  expect(await fold((letter) => letter.toUpperCase())).toEqual(folded);
  expect(await fold((letter) => letter.toLowerCase())).toEqual(folded);
  expect(await fold((letter) => letter.normalize("NFD"))).toEqual(folded);
  expect(new Set(folded).size).toBeGreaterThan(1_400);
});

it("swath_strip_accents removes accents and strokes, and nothing else", async () => {
  const texts = ["Chișinău", "Łódź København", "Ἀθῆναι", "Việt", "がぎ 한국 हिंदी ß", ""];
  const bare = ["Chisinau", "Lodz Kobenhavn", "Αθηναι", "Viet", "がぎ 한국 हिंदी ß", ""];
  expect(await evaluate("swath_strip_accents(x)", texts)).toEqual(bare);
});

it("swath_calculate raises no error for any pair of extremes", async () => {
  const sizes = [
    "0",
    "1e-9000",
    "1e-300",
    "0.5",
    "0.9999999999999999",
    "1",
    "1.0000000000000002",
    "2",
    "1000",
    "9e299",
    "1e9000",
  ];
  const [{ largest, results }] = await database.sql(
    `SELECT max(abs(y))::float8 AS largest, count(y)::integer AS results FROM unnest($1::numeric[]) a, unnest($1::numeric[]) b,
       unnest('{+,-,*,/,%,div,^}'::text[]) operation, swath_calculate(a, operation, b) y`,
    [sizes.flatMap((size) => [size, `-${size}`])],
  );
  expect(largest).toBeLessThan(1e300);
  expect(results).toBeGreaterThan(2_000);
});

it.each([
  ["2, '^', 64", "18446744073709551616"],
  ["1.1, '^', 2", "1.21"],
  ["-2, '^', -3", "-0.125"],
  ["0, '^', 0", "1"],
  ["0, '^', -1", null],
  ["-7, 'div', 2", "-3"],
  ["-7, '%', 2", "-1"],
  ["1e200, '*', 1e200", null],
])("swath_calculate(%s) is %s", async (operands, result) => {
  expect(await database.sql(`SELECT swath_calculate(${operands})::text AS y`)).toEqual([{ y: result }]);
});
