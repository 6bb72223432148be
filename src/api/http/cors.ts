import type { RequestHandler } from "express";

/** Lets any page read. A token is a header and never a cookie, so a page gets only what it holds the token for. */
export const allowReadingFromAnyOrigin: RequestHandler = (request, response, next) => {
  response.setHeader("Access-Control-Allow-Origin", "*");
  response.setHeader("X-Content-Type-Options", "nosniff");
  if (request.method !== "OPTIONS") return next();
  response.setHeader("Access-Control-Allow-Methods", "GET, HEAD, POST, OPTIONS");
  response.setHeader("Access-Control-Allow-Headers", "Authorization, Content-Type, *");
  response.setHeader("Access-Control-Max-Age", "86400");
  response.status(204).end();
};
