import { Agent, request } from "node:http";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
// Or the client would start a collection of its own in most turns, and charge it to some search.
setFlagsFromString("--no-incremental-marking");
export const collectGarbage: () => void = runInNewContext("gc");

const agent = new Agent({ keepAlive: true });

/** Posts a body, and gives the answer with the time to its last byte. */
export function timedPost(url: string, body: string): Promise<{ ms: number; chunks: Buffer[] }> {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const options = { method: "POST", agent, headers: { "content-type": "application/json" } };
    const sent = request(url, options, (response) => {
      const chunks: Buffer[] = [];
      response.on("data", (chunk) => chunks.push(chunk));
      response.on("end", () => {
        if (response.statusCode === 200) resolve({ ms: performance.now() - started, chunks });
        else reject(new Error(`${url} answered ${response.statusCode}: ${Buffer.concat(chunks)}`));
      });
    });
    sent.on("error", reject).end(body);
  });
}

export interface Answer {
  features: { id: string }[];
  links: { rel: string; body?: object }[];
  [member: string]: unknown;
}

export function parse({ chunks }: { chunks: Buffer[] }): Answer {
  return JSON.parse(Buffer.concat(chunks).toString());
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(Math.floor(share * values.length), values.length - 1)];
}

export const median = (values: number[]): number => percentile(values, 0.5);

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Prints a Markdown table. Numbers get three significant digits. */
export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number): string =>
    typeof value === "string"
      ? value
      : value.toLocaleString("en", { maximumSignificantDigits: 3, minimumSignificantDigits: 3 });
  const lines = [header, header.map((_, i) => (i === 0 ? "---" : "---:")), ...rows].map(
    (row) => `| ${row.map(cell).join(" | ")} |`,
  );
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}
