export interface Angle {
  degrees: number;
  /** Known when it was written with a hemisphere. */
  axis: "lon" | "lat" | undefined;
}

const PART = String.raw`(\d+(?:[.,]\d*)?|[.,]\d+)`;
const ANGLE = new RegExp(
  String.raw`^([NSEW])?\s*([+-])?\s*${PART}(?:\s*[°d:\s]\s*(?:${PART}(?:\s*['m:\s]\s*(?:${PART}\s*"?)?)?)?)?\s*([NSEW])?$`,
  "i",
);

/** Word processors and keyboards have many degree signs, primes and minus signs. */
export function withPlainSigns(text: string): string {
  return text
    .replace(/[º˚∘\ufffd]|\s*deg(?:rees?)?/gi, "°")
    .replace(/[′’‘´`]/g, "'")
    .replace(/[″”“]|''/g, '"')
    .replace(/[−–‒]/g, "-")
    .trim();
}

/** Reads `-2.35`, `2,35`, `48.85N`, `N 48° 51.4'`, `48°51'24"N` or `48 51 24 N`. */
export function parseAngle(text: string): Angle | undefined {
  // In 48d51m24s the "s" counts seconds and is no hemisphere.
  const match = ANGLE.exec(withPlainSigns(text).replace(/(?<=m\s*[\d.,]+)s/, '"'));
  if (!match) return undefined;
  const [, before, sign, degrees, minutes, seconds, after] = match;
  const [d, m, s] = [degrees, minutes, seconds].map((part) => Number(part?.replace(",", ".") ?? 0));
  const hemisphere = (before ?? after)?.toUpperCase();
  const isNegative = hemisphere === "S" || hemisphere === "W";
  const isContradictory = (before && after) || (sign === "-" && hemisphere && !isNegative);
  const hasEarlyFraction = (minutes && !Number.isInteger(d)) || (seconds && !Number.isInteger(m));
  if (isContradictory || hasEarlyFraction || m >= 60 || s > 60) return undefined;
  return {
    degrees: (sign === "-" || isNegative ? -1 : 1) * (d + m / 60 + s / 3600),
    axis: hemisphere ? ("NS".includes(hemisphere) ? "lat" : "lon") : undefined,
  };
}
