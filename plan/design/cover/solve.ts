import { Random } from "../../../base/random.js";
import { ascend, priceColumns } from "./bound.js";
import { prune, repair, roundAtRandom } from "./construct.js";
import { loadHighs, solveInteger, solveRelaxation, type Relaxation } from "./highs.js";
import { Incumbent, type Watcher } from "./incumbent.js";
import { costOf, entryCount, instanceOf, restricted, withoutImpliedRows } from "./instance.js";
import type { Instance, Rule } from "./instance.js";
import { improve } from "./search.js";
import { Selection } from "./selection.js";

export type Method = "rounding" | "greedy" | "exact";

export interface SolveOptions extends Watcher {
  /** How many times everything must be covered. The default is the problem's, or 3. */
  k?: number;
  method?: Method;
  seed?: number;
  /** Seconds for which `exact` may branch. */
  timeLimit?: number;
}

export interface Cover {
  /** Indices from 0, rising. */
  chosen: number[];
  cost: number;
  lowerBound: number;
  /** Whether the cost equals the lower bound. */
  optimal: boolean;
  /** Whether a time limit or `shouldStop` cut the work short. */
  stoppedEarly: boolean;
}

const DEFAULT_TIME_LIMIT_SECONDS = 300;
const ROUNDINGS = 30;
/** How many columns beyond its demand each row keeps for the search. */
const SPARE_COLUMNS = 6;
const ASCENT_STEPS = 300;

/** The search's budget grows with the matrix, more steeply while that is cheap. A second is about 2e8. */
function searchWork(instance: Instance): number {
  const entries = entryCount(instance);
  return Math.max(Math.min(2e4 * entries, 3e7), Math.min(3000 * entries, 4e9));
}

/** Every row of the instance must have at least its demand of columns. */
export async function solveCover(whole: Instance, options: SolveOptions): Promise<Cover> {
  const { method = "rounding", seed = 1, timeLimit = DEFAULT_TIME_LIMIT_SECONDS } = options;
  const instance = withoutImpliedRows(whole);
  const best = new Incumbent(instance, options);
  complete(new Selection(instance), [], best);
  ascend(instance, best, method === "greedy" ? ASCENT_STEPS : ASCENT_STEPS / 10);
  if (method !== "greedy" && goesOn(best, "linear program")) {
    const relaxation = solveRelaxation(await loadHighs(), instance, best);
    if (goesOn(best, "rounding")) roundAndImprove(instance, relaxation, best, new Random(seed, "rounding"));
  }
  if (method === "exact") await branch(instance, best, timeLimit);
  return coverOf(best);
}

/** Turns a cover into one that also meets a rule. Its bound still holds, as the rule only takes covers away. */
export async function solveUnderRule(
  instance: Instance,
  rule: Rule,
  start: Cover,
  options: SolveOptions,
): Promise<Cover> {
  const { method = "rounding", seed = 1, timeLimit = DEFAULT_TIME_LIMIT_SECONDS } = options;
  const best = new Incumbent(instance, options);
  best.raiseBound(start.lowerBound);
  best.stage = "geometry";
  const selection = new Selection(instance, rule);
  complete(selection, start.chosen, best);
  if (method !== "greedy" && best.cost > start.cost) {
    improve(selection, best, new Random(seed, "rule"), searchWork(instance));
  }
  if (method === "exact" && !start.stoppedEarly) await branch(instance, best, timeLimit, rule);
  best.stopped ||= start.stoppedEarly;
  return coverOf(best);
}

function coverOf({ chosen, cost, lowerBound, proved, stopped }: Incumbent): Cover {
  return { chosen, cost, lowerBound: proved ? cost : lowerBound, optimal: proved, stoppedEarly: stopped && !proved };
}

function goesOn(best: Incumbent, stage: Incumbent["stage"]): boolean {
  best.stage = stage;
  return !best.proved && !best.shouldStop();
}

function complete(selection: Selection, start: readonly number[], best: Incumbent): void {
  selection.reset(start);
  repair(selection);
  prune(selection);
  best.offer(selection.chosen.items);
}

function roundAndImprove(instance: Instance, { shares, prices }: Relaxation, best: Incumbent, random: Random): void {
  const { bound, reducedCosts } = priceColumns(instance, prices);
  best.raiseBound(bound);

  // Good covers are made of columns that the linear program takes or nearly takes.
  const core = new Set(best.chosen);
  instance.rows.forEach((row, index) => {
    const likeliest = row.toSorted((a, b) => reducedCosts[a] - reducedCosts[b] || shares[b] - shares[a]);
    for (const column of likeliest.subarray(0, instance.demands[index] + SPARE_COLUMNS)) core.add(column);
  });
  const narrow = restricted(instance, (column) => core.has(column) || shares[column] > 0.01);
  const selection = new Selection(withoutImpliedRows(narrow));
  for (let round = 0; round < ROUNDINGS && goesOn(best, "rounding"); round++) {
    complete(selection, roundAtRandom(shares, random), best);
  }
  if (goesOn(best, "improving")) improve(selection, best, random, searchWork(instance));
}

/**
 * Branch and cut to a proof, or to the time limit. A rule is not linear, so it is learnt: each optimum that breaks it
 * adds rows that forbid the same mistake, and the program is solved again.
 */
async function branch(instance: Instance, best: Incumbent, seconds: number, rule?: Rule): Promise<void> {
  let program = instance;
  while (goesOn(best, "branching")) {
    const result = solveInteger(await loadHighs(), rule ? withoutImpliedRows(program) : program, best, seconds);
    seconds -= result.seconds;
    if (result.chosen !== undefined) {
      const selection = new Selection(instance, rule);
      selection.reset(result.chosen);
      const cuts = rule ? selection.shortRows.items.map((row) => cutFor(selection, rule, row)) : [];
      complete(selection, result.chosen, best);
      if (result.optimal) best.raiseBound(costOf(instance, result.chosen));
      const demands = Int32Array.from([...program.demands, ...cuts.map(() => 1)]);
      program = instanceOf(instance.costs, [...program.rows, ...cuts], demands);
    }
    if (!result.optimal || seconds <= 0) best.stopped = true;
  }
}

/** Grows the row's failing columns into a largest set that still fails. Any sound cover has a column outside it. */
function cutFor({ instance, chosen }: Selection, rule: Rule, row: number): Int32Array {
  const failing = [...instance.rows[row]].filter((column) => chosen.has(column));
  return instance.rows[row].filter((column) => {
    if (chosen.has(column)) return false;
    failing.push(column);
    if (rule.shortfall(row, failing) > 0) return false;
    failing.pop();
    return true;
  });
}
