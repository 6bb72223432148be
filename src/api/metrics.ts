import type { Express } from "express";
import { Gauge, type Registry } from "prom-client";
import { send } from "./http/send.ts";

export function addMetrics(app: Express, registry: Registry): void {
  const memory = new Gauge({
    name: "process_resident_memory_bytes",
    help: "Resident memory size in bytes.",
    registers: [registry],
  });
  app.get("/metrics", async (_request, response) => {
    memory.set(process.memoryUsage.rss());
    await send(response, "text/plain; version=0.0.4", await registry.metrics());
  });
}
