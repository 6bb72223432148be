import { describe, expect, test } from "vitest";
import { FULL_DISK } from "../../bench/faults/kinds.ts";
import { imageOf, isWhole, Ledger } from "../../bench/faults/ledger.ts";
import { runFaults } from "../../bench/faults/run-faults.ts";
import { describeIf } from "./support/needs.ts";

describeIf(process.platform === "linux", "Linux")("a fault of every kind", () => {
  test("loses nothing and leaves nothing half written", { timeout: 600_000 }, async () => {
    const { faults, counts, problems } = await runFaults(8, 1);
    if (!faults.has(FULL_DISK)) process.stderr.write("Skipped the full disk: it needs the right to mount.\n");
    expect(problems).toEqual([]);
    for (const [name, count] of Object.entries(counts)) expect(count, name).toBeGreaterThan(0);
  });
});

describe("the fault run's judge", () => {
  /** Writes one after another, whose versions count from 0. A "?" marks one whose answer was lost. */
  function judge(writes, stored) {
    const ledger = new Ledger();
    for (const [i, [kind, ...keys]] of writes.entries()) {
      const times = { sentAt: 2 * i, acknowledgedAt: kind.endsWith("?") ? Infinity : 2 * i + 1 };
      Object.assign(ledger.open(kind.replace("?", ""), keys), times);
    }
    return ledger.judge(new Map(Object.entries(stored).map(([key, version]) => [Number(key), version])));
  }
  const load = ["load", 1, 2];

  test.each([
    ["a lost row", [load], { 1: 0 }, "image-2 is missing"],
    ["a lost change", [load, ["store", 1]], { 1: 0, 2: 0 }, "image-1 is at version 0"],
    ["a lost deletion", [load, ["delete", 2]], { 1: 0, 2: 0 }, "image-2 is at version 0"],
    ["half of a transaction", [load, ["store?", 1, 2]], { 1: 1, 2: 0 }, "image-2 is at version 0"],
    ["a row from nowhere", [], { 3: 0 }, "nobody wrote"],
  ])("sees %s", (_name, writes, stored, problem) => {
    expect(judge(writes, stored)).toEqual([expect.stringContaining(problem)]);
  });

  test("lets a write whose answer was lost go either way", () => {
    for (const version of [0, 1])
      expect(judge([load, ["store?", 1, 2]], { 1: version, 2: version })).toEqual([]);
  });

  test("sees an image made of two versions", () => {
    expect(
      [1, 2].map((version) => isWhole({ ...imageOf(5, 1), assets: imageOf(5, version).assets })),
    ).toEqual([true, false]);
  });
});
