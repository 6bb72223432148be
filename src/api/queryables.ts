import type { Express } from "express";
import type { Context } from "./context.ts";
import { JSON_SCHEMA } from "./http/media-types.ts";
import { sendJson } from "./http/send.ts";

export function addQueryables(app: Express, { catalog, baseOf }: Context): void {
  app.get("{/collections/:collection}/queryables", async (request, response) => {
    const { collection } = request.params;
    const schema = {
      $schema: "https://json-schema.org/draft/2019-09/schema",
      $id: baseOf(request) + request.path,
      type: "object",
      title: `Queryables of ${collection ?? "the catalog"}`,
      description: "Learned from the images. Any other property can be filtered on too.",
      properties: await catalog.queryables(collection),
      additionalProperties: true,
    };
    await sendJson(response, schema, JSON_SCHEMA);
  });
}
