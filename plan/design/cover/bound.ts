import type { Incumbent } from "./incumbent.js";
import type { Instance } from "./instance.js";

export interface Pricing {
  /** No cover costs less. */
  bound: number;
  /** Each column's cost less the prices of its rows. A cover with the column costs at least `bound` plus this. */
  reducedCosts: Float64Array;
}

/**
 * The Lagrangian bound. It holds for any row prices from 0, so it does not rest on a solver's tolerances or on its
 * having finished. At the linear program's duals it equals that program's optimum.
 */
export function priceColumns({ costs, demands, columns }: Instance, prices: Float64Array): Pricing {
  let bound = 0;
  for (let row = 0; row < prices.length; row++) bound += prices[row] * demands[row];
  const reducedCosts = costs.slice();
  for (let column = 0; column < columns.length; column++) {
    const rows = columns[column];
    let reduced = costs[column];
    for (let i = 0; i < rows.length; i++) reduced -= prices[rows[i]];
    reducedCosts[column] = reduced;
    if (reduced < 0) bound += reduced;
  }
  return { bound, reducedCosts };
}

/** Raises the bound without a linear program, by subgradient steps whose direction is averaged (the volume method). */
export function ascend(instance: Instance, best: Incumbent, steps: number): void {
  const { costs, demands, rows, columns } = instance;
  let prices = Float64Array.from(rows, (row) =>
    row.reduce((least, column) => Math.min(least, costs[column] / columns[column].length), Infinity),
  );
  let { bound } = priceColumns(instance, prices);
  const direction = Float64Array.from(demands);
  let stride = 0.1;
  best.raiseBound(bound);
  for (let step = 0; step < steps && !best.proved && !best.shouldStop(); step++) {
    const norm = direction.reduce((sum, slope, row) => sum + (slope > 0 || prices[row] > 0 ? slope * slope : 0), 0);
    if (norm === 0) return;
    const length = (stride * (best.cost - bound)) / norm;
    const trial = prices.map((price, row) => Math.max(0, price + length * direction[row]));
    const pricing = priceColumns(instance, trial);
    const blend = Math.max(0.02, 1 / (step + 2));
    for (let row = 0; row < rows.length; row++) direction[row] += blend * (demands[row] - direction[row]);
    pricing.reducedCosts.forEach((reduced, column) => {
      if (reduced < 0) for (const row of columns[column]) direction[row] -= blend;
    });
    stride = pricing.bound > bound ? Math.min(2, stride * 1.2) : Math.max(1e-3, stride * 0.95);
    if (pricing.bound > bound) [prices, bound] = [trial, pricing.bound];
    best.raiseBound(bound);
  }
}
