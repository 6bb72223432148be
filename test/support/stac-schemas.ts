import { readdirSync } from "node:fs";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { corpusPath, readJson } from "./shared-files.ts";

/** Gives a function that lists what is wrong with a STAC document, by the schema of its own version. */
export function stacValidator() {
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true, unicodeRegExp: false }));
  ajv.addFormat("iri", (text) => URL.canParse(text)).addFormat("iri-reference", /^\S*$/);
  for (const name of ["Feature", "Geometry"])
    ajv.addSchema(readJson(corpusPath(`stac-schemas/geojson/${name}.json`)));
  for (const version of ["v1.0.0", "v1.1.0"]) {
    const files = readdirSync(corpusPath("stac-schemas", version), { recursive: true }).filter((file) =>
      file.endsWith(".json"),
    );
    for (const file of files) {
      ajv.addSchema({
        ...readJson(corpusPath("stac-schemas", version, file)),
        $id: `https://schemas.stacspec.org/${version}/${file}`,
      });
    }
  }
  return (document) => {
    const kind = document.type === "Feature" ? "item" : document.type.toLowerCase();
    const validate = ajv.getSchema(
      `https://schemas.stacspec.org/v${document.stac_version}/${kind}-spec/json-schema/${kind}.json`,
    );
    return validate(document)
      ? []
      : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
  };
}
