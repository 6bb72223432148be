import type { Express } from "express";
import type { Context } from "./context.ts";
import { HTML, OPENAPI } from "./http/media-types.ts";
import { send, sendJson } from "./http/send.ts";
import { openApiDocument } from "./openapi/document.ts";
import { OPERATIONS } from "./openapi/operations.ts";
import { docsPage } from "./openapi/page.ts";

/** The API's description of itself, for programs and for people. It holds nothing private. */
export function addDescription(app: Express, { catalog, settings, baseOf }: Context): void {
  const operations = OPERATIONS.filter(({ writes }) => !writes || settings.writeToken !== undefined);
  app.get("/api", (request, response) =>
    sendJson(response, openApiDocument(operations, baseOf(request), catalog.limits.pageSize), OPENAPI),
  );
  app.get("/api.html", (_request, response) => {
    response.setHeader("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
    return send(response, HTML, docsPage(operations));
  });
}
