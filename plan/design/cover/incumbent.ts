import { costOf, type Instance } from "./instance.js";

export interface Progress {
  stage: "greedy" | "linear program" | "rounding" | "improving" | "branching" | "geometry";
  /** Of the best plan so far; Infinity until the stage has one. */
  cost: number;
  lowerBound: number;
}

/** Both are called many times a second, on the solver's thread. */
export interface Watcher {
  onProgress?: (progress: Progress) => void;
  /** Once this is true, the solver gives the best plan that it has. */
  shouldStop?: () => boolean;
}

/** Sums of costs are trusted to this share of their size. */
const TOLERANCE = 1e-9;

/** The best cover and the best lower bound so far. */
export class Incumbent {
  chosen: number[] = [];
  cost = Infinity;
  lowerBound = 0;
  stage: Progress["stage"] = "greedy";
  stopped = false;
  private readonly grain: number;

  constructor(
    private readonly instance: Instance,
    private readonly watcher: Watcher = {},
  ) {
    this.grain = commonDivisor(instance.costs);
  }

  get proved(): boolean {
    return !this.isBeatenBy(this.lowerBound);
  }

  isBeatenBy(cost: number): boolean {
    return cost < this.cost * (1 - TOLERANCE) && this.cost > 0;
  }

  offer(cover: readonly number[]): void {
    const cost = costOf(this.instance, cover);
    if (!this.isBeatenBy(cost)) return;
    this.cost = cost;
    this.chosen = cover.toSorted((a, b) => a - b);
  }

  /** Every cover costs a multiple of the grain, so a bound may be rounded up to one. */
  raiseBound(bound: number): void {
    const { grain } = this;
    const rounded = grain > 0 ? grain * Math.ceil((bound / grain) * (1 - TOLERANCE) - 1e-6) : bound;
    if (rounded > this.lowerBound) this.lowerBound = Math.min(this.cost, Number(rounded.toPrecision(12)));
  }

  /** Reports progress, and asks whether to go on. */
  shouldStop(): boolean {
    this.watcher.onProgress?.({ stage: this.stage, cost: this.cost, lowerBound: this.lowerBound });
    return (this.stopped ||= this.watcher.shouldStop?.() ?? false);
  }
}

/** The greatest common divisor of prices in whole cents, or 0 if they are finer than that. */
function commonDivisor(costs: Float64Array): number {
  let divisor = 0;
  for (const cost of costs) {
    let cents = Math.round(cost * 100);
    if (cents / 100 !== cost || !Number.isSafeInteger(cents)) return 0;
    while (cents > 0) [divisor, cents] = [cents, divisor % cents];
  }
  return divisor / 100;
}
