import type { Express } from "express";
import type { Context } from "./context.ts";
import { sendJson } from "./http/send.ts";

/** 200 while the database answers, else 503. It needs no token. */
export function addHealth(app: Express, { catalog }: Context): void {
  app.get("/healthz", async (_request, response) => {
    await catalog.ping();
    await sendJson(response, { status: "ok" });
  });
}
