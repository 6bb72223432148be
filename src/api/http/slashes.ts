import type { RequestHandler } from "express";

/** A collection's id, up to the first of the routes under it or the end of the path. */
const COLLECTION_ID =
  /(?<=^\/collections\/)[^?]+?(?=\/items\/|(\/(items|queryables|aggregate|aggregations))?\/?(\?|$))/;

/** QGIS puts a collection's id into a path as it is. A write must still say exactly what it means. */
export const escapeSlashesInCollectionId: RequestHandler = (request, _response, next) => {
  if (request.method === "GET" || request.method === "HEAD")
    request.url = request.url.replace(COLLECTION_ID, (id) => id.replaceAll("/", "%2F"));
  next();
};
