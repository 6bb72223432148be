import { median } from "../support/timing.ts";
import { speedUp, type Timings } from "./compare.ts";

const [WIDTH, LEFT, TOP, ROW, BAR] = [720, 160, 44, 38, 13];
const COLOURS = { swath: "#1f6feb", peer: "#9aa4b0" };

/** The medians as an SVG bar chart, each kind scaled to its slower side. */
export function chart(kinds: Map<string, Timings>): string {
  const room = WIDTH - LEFT - 150;
  const rows = [...kinds].flatMap(([kind, timings], row) => {
    const y = TOP + row * ROW;
    const longest = Math.max(median(timings.swath), median(timings.peer));
    const bars = (["swath", "peer"] as const).map((side, i) => {
      const ms = median(timings[side]);
      const [width, top] = [Math.round((room * ms) / longest), y + i * (BAR + 2)];
      return `<rect x="${LEFT}" y="${top}" width="${width}" height="${BAR}" fill="${COLOURS[side]}"/><text x="${LEFT + width + 6}" y="${top + 11}">${ms.toPrecision(3)} ms</text>`;
    });
    const label = (x: number, text: string, weight: number): string =>
      `<text x="${x}" y="${y + 18}" text-anchor="end" font-weight="${weight}">${text}</text>`;
    return [label(LEFT - 10, kind, 400), ...bars, label(WIDTH - 16, `${speedUp(timings).toFixed(1)}×`, 700)];
  });
  const key = (x: number, colour: string, name: string): string =>
    `<rect x="${x}" y="14" width="12" height="12" fill="${colour}"/><text x="${x + 18}" y="25">${name}</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${TOP + kinds.size * ROW + 6}" font-family="sans-serif" font-size="12" fill="#1f2328">
<title>Median time of a search over HTTP</title><rect width="100%" height="100%" fill="#fff"/>
${key(LEFT, COLOURS.swath, "Swath")}${key(LEFT + 80, COLOURS.peer, "PostGIS")}<text x="${WIDTH - 16}" y="25" text-anchor="end">Median over HTTP; each row has its own scale</text>
${rows.join("\n")}
</svg>\n`;
}
