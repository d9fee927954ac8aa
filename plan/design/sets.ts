import { Failure, InputError } from "../../base/errors.js";
import { instanceOf } from "./cover/instance.js";
import { solveCover, type Cover, type SolveOptions } from "./cover/solve.js";
import { listed } from "./listed.js";

/** A covering problem with no geometry. */
export interface SetProblem {
  /** What each column costs. */
  costs: number[];
  /** For each row, the columns that cover it, counted from 0. */
  rows: number[][];
}

export function demandOf(k = 3): number {
  if (!Number.isSafeInteger(k) || k < 1) throw new InputError(`k must be a whole number from 1, not ${k}`);
  return k;
}

/** Covers every row k times at least cost, with each column used at most once. Throws `Failure` if nothing can. */
export async function coverSets({ costs, rows }: SetProblem, options: SolveOptions = {}): Promise<Cover> {
  const k = demandOf(options.k);
  const unpriced = costs.findIndex((cost) => !(cost >= 0 && cost < Infinity));
  if (unpriced >= 0) throw new InputError(`costs[${unpriced}] must be a number from 0, not ${costs[unpriced]}`);
  const distinct = rows.map((row, index) => {
    const unknown = row.find((column) => costs[column] === undefined);
    if (unknown !== undefined) throw new InputError(`rows[${index}] names column ${unknown}, which has no cost`);
    return Int32Array.from(new Set(row)).sort();
  });

  const uncoverable = distinct.flatMap(({ length }, row) => (length < k ? [{ row: row + 1, columns: length }] : []));
  if (uncoverable.length > 0) {
    const lines = uncoverable.map(({ row, columns }) => `row ${row}: in ${columns} of the columns`);
    throw new Failure(`${lines.length} of ${rows.length} rows cannot be covered with k = ${k}:${listed(lines)}`, {
      uncoverable,
    });
  }

  const cover = await solveCover(instanceOf(Float64Array.from(costs), distinct, k), options);
  const chosen = new Set(cover.chosen);
  const short = distinct.findIndex((row) => row.filter((column) => chosen.has(column)).length < k);
  if (short >= 0) throw new Failure(`the answer failed its check at row ${short + 1}, which is a fault in Picket`);
  return cover;
}
