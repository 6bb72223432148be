import type { Express } from "express";
import type { Catalog } from "../catalog/catalog.ts";
import { readArea } from "../formats/read-area.ts";
import { readShape } from "../geo/read-shape.ts";
import type { Context } from "./context.ts";
import type { Job } from "./jobs/job.ts";

/** The area in an uploaded file, as a GeoJSON geometry. Nothing is stored, and nothing is fetched. */
export async function answerArea(catalog: Catalog, { url, body }: Job): Promise<string> {
  const query = new URL(url, "http://localhost").searchParams;
  const { geometry, warnings } = await readArea(body ?? new Uint8Array(), {
    name: query.get("filename") || "the upload",
    where: query.getAll("where").filter(Boolean),
    crs: query.get("crs") || undefined,
    encoding: query.get("encoding") || undefined,
    swapAxes: query.get("swap_axes") === "true",
  });
  // What a search would refuse is refused here, while the file is still at hand.
  const shape = readShape(geometry, { maxVertices: catalog.limits.vertices });
  const all = [...warnings, ...shape.warnings.map(({ message }) => message)];
  return JSON.stringify({ ...geometry, "swath:warnings": all.length > 0 ? all : undefined });
}

export function addAreas(app: Express, { body, job }: Context): void {
  app.post("/areas", body, job("area"));
}
