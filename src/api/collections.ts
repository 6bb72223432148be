import type { Express, RequestHandler } from "express";
import type { Collection } from "../catalog/collections/list-collections.ts";
import type { Context } from "./context.ts";
import { textOf } from "./http/body.ts";
import { GEOJSON } from "./http/media-types.ts";
import { sendJson } from "./http/send.ts";
import { refuseEndingSlash } from "./http/slashes.ts";
import { withToken } from "./http/url-query.ts";
import { preconditionOf, setVersion } from "./http/versions.ts";
import { warningsMember } from "./jobs/job.ts";
import { collectionUrl, link, queryLinks, withoutPlacing } from "./links.ts";
import { COLLECTION_SEARCH } from "./parameters.ts";
import { ignoredWarning, readQueryString } from "./query-string.ts";

function withLinks(collection: Collection, base: string): Collection {
  const url = collectionUrl(base, collection.id);
  const placing = [
    link("self", url),
    link("root", `${base}/`),
    link("parent", `${base}/`),
    link("items", `${url}/items`, GEOJSON),
  ];
  return { ...collection, links: [...placing, ...queryLinks(url), ...withoutPlacing(collection.links)] };
}

export function addCollections(app: Express, { catalog, baseOf, writer, body }: Context): void {
  const { collections } = catalog;
  const update =
    (how: "replace" | "patch"): RequestHandler<{ collection: string }> =>
    async (request, response) => {
      const edit = { how, document: textOf(request.body) };
      setVersion(response, await collections.update(request.params.collection, edit, preconditionOf(request)))
        .status(204)
        .end();
    };

  app
    .route("/collections")
    .get(async (request, response) => {
      const base = baseOf(request);
      const asked = readQueryString(request.url, COLLECTION_SEARCH, catalog.limits.jsonDepth);
      const page = await collections.search(asked);
      const pageLinks = (["next", "prev"] as const).flatMap((rel) =>
        page[rel] ? [link(rel, withToken(base + request.url, page[rel]))] : [],
      );
      await sendJson(response, {
        collections: page.collections.map((collection) => withLinks(collection, base)),
        links: [link("self", base + request.url), link("root", `${base}/`), ...pageLinks],
        numberMatched: page.numberMatched,
        numberReturned: page.collections.length,
        ...warningsMember(ignoredWarning(asked, COLLECTION_SEARCH)),
      });
    })
    .post(writer, body, async (request, response) => {
      const base = baseOf(request);
      const { value, version } = await collections.create(textOf(request.body));
      setVersion(response, version).status(201).setHeader("Location", collectionUrl(base, value.id));
      await sendJson(response, withLinks(value, base));
    });

  app
    .route("/collections/:collection")
    .get(async (request, response) => {
      const { value, version } = await collections.get(request.params.collection);
      await sendJson(setVersion(response, version), withLinks(value, baseOf(request)));
    })
    .put(writer, refuseEndingSlash, body, update("replace"))
    .patch(writer, refuseEndingSlash, body, update("patch"))
    .delete(writer, refuseEndingSlash, async (request, response) => {
      await collections.delete(request.params.collection, preconditionOf(request));
      response.status(204).end();
    });
}
