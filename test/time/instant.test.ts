import fc from "fast-check";
import { expect, test } from "vitest";
import { formatInstant, fromMilliseconds, parseInstant, toMilliseconds } from "../../src/time/instant.ts";

test.each([
  ["2024-02-29t23:30:00.123456789z", "2024-02-29T23:30:00.123456Z"],
  ["2024-01-01T00:30:00.000001+01:00", "2023-12-31T23:30:00.000001Z"],
  ["1969-12-31T23:59:59.9999-00:30", "1970-01-01T00:29:59.999900Z"],
  ["1990-12-31T23:59:60Z", "1991-01-01T00:00:00.000000Z"],
  ["0001-01-01T00:00:00Z", "0001-01-01T00:00:00.000000Z"],
  ["0001-01-01T00:00:00+01:00", undefined],
  ["1900-02-29T00:00:00Z", undefined],
  ["2024-04-31T00:00:00Z", undefined],
  ["2024-01-01T24:00:00Z", undefined],
])("%s is %s", (text, instant) => {
  expect(parseInstant(text)).toBe(instant);
});

test("instants agree with Date to the millisecond, and sort as text", () => {
  const ms = fc.integer({ min: Date.parse("0001-01-01"), max: Date.parse("9999-12-31") });
  const property = fc.property(ms, ms, (a, b) => {
    const instant = fromMilliseconds(a);
    expect(parseInstant(new Date(a).toISOString())).toBe(instant);
    expect(parseInstant(formatInstant(instant))).toBe(instant);
    expect(toMilliseconds(instant.replace("000Z", "999Z"))).toBe(a);
    expect(instant < fromMilliseconds(b)).toBe(a < b);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
