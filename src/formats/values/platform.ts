/** STAC spells the well-known families in lower case with a hyphen: `landsat-8`, `sentinel-2a`. */
export function platformName(text: string): string {
  const [, family, number] =
    /^(landsat|sentinel|cbers|radarsat|worldview|spot)[\s_-]*0?(\d+[a-z]?)$/i.exec(text) ?? [];
  if (family) return `${family}-${number}`.toLowerCase();
  const short = /^(?:S([1-6][A-DP])|L[CEMOT]0([1-9]))$/.exec(text);
  if (!short) return text;
  return short[1] ? `sentinel-${short[1].toLowerCase()}` : `landsat-${short[2]}`;
}

/** The platform that a Landsat or Sentinel product's name starts with. */
export function platformInName(name: string): string | undefined {
  const landsat = /^L[CEMOT](?:0([1-9])_L[12]|([1-9])\d{13}[A-Z]{3})/.exec(name);
  if (landsat) return `landsat-${landsat[1] ?? landsat[2]}`;
  return /^S[1-6][A-DP]_/.test(name) ? platformName(name.slice(0, 3)) : undefined;
}
