// How often two nodes near each other lack a link, once shadowing and fading are counted.

const STEPS = 1000;

/** The chance that a standard normal is under `z`, to within 1e-7 (Abramowitz and Stegun, 26.2.17). */
function normalBelow(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  return z < 0 ? tail : 1 - tail;
}

export interface LinkSpread {
  /** Of the path loss. */
  exponent: number;
  /** The standard deviation of a link's strength about the mean for its length. */
  db: number;
}

/**
 * Of the pairs of evenly spread nodes that are at most `metres` apart, the share that have no good link at a given
 * moment. Links are good to `goodRange` on average.
 */
export function unheardShare(metres: number, goodRange: number, spread?: LinkSpread): number {
  if (!spread?.db) return Math.max(0, 1 - (goodRange / metres) ** 2);
  let sum = 0;
  for (let step = 0; step < STEPS; step++) {
    // Rings of equal area hold equally many pairs. The law of path loss starts at one metre.
    const apart = Math.max(1, metres * Math.sqrt((step + 0.5) / STEPS));
    sum += normalBelow((10 * spread.exponent * Math.log10(apart / goodRange)) / spread.db);
  }
  return sum / STEPS;
}
