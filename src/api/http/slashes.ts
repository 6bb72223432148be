import type { RequestHandler } from "express";
import { HttpError } from "./errors.ts";

/** A collection's id, up to the first of the routes under it or the end of the path. */
const COLLECTION_ID =
  /(?<=^\/collections\/)[^?]+?(?=\/items\/|(\/(items|queryables|aggregate|aggregations))?\/?(\?|$))/;

/** QGIS puts a collection's id into a path as it is. A write must still say exactly what it means. */
export const escapeSlashesInCollectionId: RequestHandler = (request, _response, next) => {
  if (request.method === "GET" || request.method === "HEAD")
    request.url = request.url.replace(COLLECTION_ID, (id) => id.replaceAll("/", "%2F"));
  next();
};

/** Clients shorten the address of an item whose id is `..` to its collection's, with a slash at the end. */
export const refuseEndingSlash: RequestHandler = (request, _response, next) => {
  if (request.path.endsWith("/"))
    throw new HttpError(
      400,
      "To change or delete a whole collection, leave out the slash that ends its address.",
    );
  next();
};
