import { unescape as percentDecode } from "node:querystring";

/** A parameter's value, cut at the commas that were not escaped. */
export type Parts = string[];

const decode = (text: string): string => percentDecode(text.replaceAll("+", " "));

/** The values of each parameter in a URL. */
export function queryOf(url: string): Map<string, Parts[]> {
  const query = new Map<string, Parts[]>();
  for (const pair of /\?(.*)/s.exec(url)?.[1].split("&").filter(Boolean) ?? []) {
    const [written, value = ""] = pair.split(/=(.*)/s);
    const name = decode(written);
    const values = query.get(name) ?? [];
    values.push(value.split(",").map(decode));
    query.set(name, values);
  }
  return query;
}

/** The same URL with another paging token. */
export function withToken(url: string, token: string): string {
  const pairs = [...queryOf(url).set("token", [[token]])].flatMap(([name, values]) =>
    values.map((parts) => `${encodeURIComponent(name)}=${parts.map(encodeURIComponent).join(",")}`),
  );
  return `${url.split("?", 1)[0]}?${pairs.join("&")}`;
}
