import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { parseFilter } from "../../src/filter/parse-filter.ts";
import { corpusPath, describeCorpus, readText } from "../support/shared-files.ts";

describeCorpus("the examples of the CQL2 standard", () => {
  it("read to the same tree from text and from JSON", () => {
    const folder = (...parts) => corpusPath("cql2", "examples", ...parts);
    const twins = new Set();
    for (const file of readdirSync(folder("text"))) {
      const twin = file.replace(/(-alt\d+)?\.txt$/, ".json");
      twins.add(twin);
      const fromJson = parseFilter(readText(folder("json", twin)), { language: "cql2-json" });
      expect(parseFilter(readText(folder("text", file))), file).toEqual(fromJson);
    }
    expect([...twins].sort()).toEqual(readdirSync(folder("json")).sort());
    expect(twins.size).toBeGreaterThan(100);
  });
});
