/** For a longer hunt than CI's, GEO_SEED changes the random cases and GEO_RUNS multiplies their number. */
export const SEED = Number(process.env.GEO_SEED ?? 1);
export const runs = (usual) => Math.ceil(usual * Number(process.env.GEO_RUNS ?? 1));

/** A seeded generator of numbers in [low, high), for tests that need many evenly spread samples. */
export function seeded(seed) {
  let state = BigInt(seed + 1000 * (SEED - 1));
  return (low = 0, high = 1) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return low + (Number(state >> 11n) / 2 ** 53) * (high - low);
  };
}

/** `[lon, lat]`, evenly over the sphere. */
export const anywhere = (random) => [random(-180, 180), (Math.asin(random(-1, 1)) * 180) / Math.PI];

export function anyLine(random) {
  const [lon, lat] = anywhere(random);
  return { lat, lon, azimuth: random(-180, 180) };
}
