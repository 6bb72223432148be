/** Gauss-Legendre nodes on [0, 1] and their weights. A rule of n nodes is exact up to degree 2n - 1. */
export interface GaussRule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** The Legendre polynomial of a degree, and its derivative, at x. */
function legendre(degree: number, x: number): [value: number, slope: number] {
  let previous = 1;
  let value = x;
  for (let k = 2; k <= degree; k++)
    [previous, value] = [value, ((2 * k - 1) * x * value - (k - 1) * previous) / k];
  return [value, (degree * (x * value - previous)) / (x * x - 1)];
}

function gaussRule(count: number): GaussRule {
  const roots = Array.from({ length: count }, (_, index) => {
    let x = Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    for (let step = 0; step < 8; step++) {
      const [value, slope] = legendre(count, x);
      x -= value / slope;
    }
    return x;
  });
  return {
    nodes: roots.map((x) => (1 - x) / 2),
    weights: roots.map((x) => 1 / ((1 - x * x) * legendre(count, x)[1] ** 2)),
  };
}

export const GAUSS_3 = gaussRule(3);
export const GAUSS_8 = gaussRule(8);

/** The mean over [0, 1] of a smooth function of an angle that changes by `degrees` meanwhile. */
export function meanOver(degrees: number, valueAt: (fraction: number) => number): number {
  const { nodes, weights } = Math.abs(degrees) < 0.5 ? GAUSS_3 : GAUSS_8;
  const panels = Math.max(1, Math.ceil(Math.abs(degrees) / 10));
  let sum = 0;
  for (let panel = 0; panel < panels; panel++) {
    for (let k = 0; k < nodes.length; k++) sum += weights[k] * valueAt((panel + nodes[k]) / panels);
  }
  return sum / panels;
}
