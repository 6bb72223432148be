import type { Request } from "express";

const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i;
const PREFIX = /^(\/[\w.~%-]+)*$/;

/** Each proxy on the way appends its value, so the first is the client's. */
function first(request: Request, header: string): string | undefined {
  return request.get(header)?.split(",")[0].trim() || undefined;
}

function forwarded(request: Request): { protocol?: string; host?: string; prefix?: string } {
  if (!request.app.get("trust proxy fn")(request.socket.remoteAddress, 0)) return {};
  const standard = first(request, "Forwarded") ?? "";
  const field = (name: string): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}="?([^";]+)`, "i").exec(standard)?.[1];
  const host = field("host") ?? first(request, "X-Forwarded-Host") ?? request.headers.host;
  const port = first(request, "X-Forwarded-Port");
  const addsPort = port !== undefined && port !== "80" && port !== "443" && !/:\d+$/.test(host ?? "");
  return {
    protocol: (field("proto") ?? first(request, "X-Forwarded-Proto"))?.toLowerCase(),
    host: addsPort ? `${host}:${port}` : host,
    prefix: first(request, "X-Forwarded-Prefix")?.replace(/\/$/, ""),
  };
}

/** The URL of the API's root for this request. A header that is no host or path is ignored. */
export function baseUrl(request: Request): string {
  const { protocol, host = request.headers.host ?? "", prefix = "" } = forwarded(request);
  const scheme =
    protocol === "https" || (protocol !== "http" && "encrypted" in request.socket) ? "https" : "http";
  const authority = HOST.test(host) ? host : `localhost:${request.socket.localPort}`;
  return `${scheme}://${authority}${PREFIX.test(prefix) ? prefix : ""}${request.baseUrl}`;
}
