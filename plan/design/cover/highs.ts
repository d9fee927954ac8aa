import type { Highs, InterruptCallbackEvent, ModelData } from "highs";
import type { Incumbent } from "./incumbent.js";
import { entryCount, type Instance } from "./instance.js";

const MOST_INTERIOR_POINT_ENTRIES = 500_000;

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  // The package's declarations describe its CommonJS build, which puts the loader one level deeper.
  return (loading ??= import("highs").then((module) => (module.default as unknown as () => Promise<Highs>)()));
}

/** HiGHS's tolerances are absolute, so costs go to it in a unit that makes them middling. A power of 2 is exact. */
function costUnit({ costs }: Instance): number {
  const paid = costs.filter((cost) => cost > 0).sort();
  const median = paid[paid.length >> 1] ?? 1;
  return median >= 1 && median <= 1024 ? 1 : 2 ** Math.floor(Math.log2(median) - 5);
}

function modelOf(instance: Instance, unit: number): ModelData {
  const { costs, demands, columns } = instance;
  const size = { numCols: costs.length, numRows: demands.length };
  const starts = new Int32Array(costs.length + 1);
  const indices = new Int32Array(entryCount(instance));
  columns.forEach((rows, column) => {
    indices.set(rows, starts[column]);
    starts[column + 1] = starts[column] + rows.length;
  });
  return {
    ...size,
    colCost: costs.map((cost) => cost / unit),
    colLower: new Float64Array(costs.length),
    colUpper: Float64Array.from(columns, (rows) => Math.min(1, rows.length)),
    rowLower: Float64Array.from(demands),
    rowUpper: new Float64Array(demands.length).fill(Infinity),
    matrix: { format: "csc", ...size, starts, indices, values: new Float64Array(indices.length).fill(1) },
  };
}

function interruptWhenAsked(best: Incumbent): (event: InterruptCallbackEvent) => undefined {
  return (event) => {
    if (best.shouldStop()) event.interrupt();
  };
}

export interface Relaxation {
  /** How much of each column the linear program takes. */
  shares: Float64Array;
  /** What it pays for each row: the duals. */
  prices: Float64Array;
}

/**
 * Neither rounding nor the bound needs a vertex, and on sites the simplex method takes several times as long as an
 * interior point. A large matrix gets a fixed number of first-order steps, each of which only multiplies by it.
 */
export function solveRelaxation(highs: Highs, instance: Instance, best: Incumbent): Relaxation {
  const { simplexInterrupt, ipmInterrupt } = highs.constants.callbackType;
  const unit = costUnit(instance);
  const method: Record<string, string | number> =
    entryCount(instance) <= MOST_INTERIOR_POINT_ENTRIES
      ? { solver: "ipm", run_crossover: "off" }
      : { solver: "pdlp", pdlp_iteration_limit: 1500, presolve: "off" };
  return highs.withModel(modelOf(instance, unit), (model) => {
    model.options.set({ output_flag: false, ...method });
    model.run({ [simplexInterrupt]: interruptWhenAsked(best), [ipmInterrupt]: interruptWhenAsked(best) });
    const { colValue, rowDual } = model.getSolution();
    return { shares: colValue, prices: rowDual.map((dual) => (dual > 0 ? dual * unit : 0)) };
  });
}

export interface Branching {
  /** The best cover that HiGHS found. */
  chosen?: number[];
  optimal: boolean;
  seconds: number;
}

/** Branch and cut, from the incumbent if there is one. It raises the incumbent's bound as it goes. */
export function solveInteger(highs: Highs, instance: Instance, best: Incumbent, seconds: number): Branching {
  const { callbackType, modelStatus, variableType } = highs.constants;
  const unit = costUnit(instance);
  const integrality = new Int32Array(instance.costs.length).fill(variableType.integer);
  return highs.withModel({ ...modelOf(instance, unit), integrality }, (model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0, time_limit: seconds });
    if (best.cost < Infinity) {
      const colValue = new Float64Array(instance.costs.length);
      for (const column of best.chosen) colValue[column] = 1;
      model.setSolution({ colValue });
    }
    const interrupt = interruptWhenAsked(best);
    const status = model.run({
      [callbackType.simplexInterrupt]: interrupt,
      [callbackType.ipmInterrupt]: interrupt,
      [callbackType.mipInterrupt]: (event) => {
        best.raiseBound((event.data.mip_dual_bound ?? 0) * unit);
        interrupt(event);
      },
    }).modelStatus;
    const taken = model.getSolution().colValue.map(Math.round);
    const covers = instance.rows.every(
      (row, index) => row.reduce((sum, column) => sum + taken[column], 0) >= instance.demands[index],
    );
    return {
      chosen: covers ? [...taken.keys()].filter((column) => taken[column] === 1) : undefined,
      optimal: covers && status === modelStatus.optimal,
      seconds: model.getRunTime(),
    };
  });
}
