// Equal spacing on a circle, polygon or segment, by branch and bound on how far the slots have slid.
//
// Over a span of slides each cost has a linear lower bound. The cheapest assignment of linear costs is concave,
// so two assignments, one at each end, bound the sum over the whole span. The spans are halves of halves and are
// visited in order, so two integers stand in for a stack.
import { Assignment, Column } from "./assignment";
import { behind } from "./memory";
import { onNode, Problem, roundoff, Shape } from "./problem";
import { Estimate, Slot, Slots } from "./slots";

/** One spacing, in the units of `start` and `size`. */
const WHOLE = 1 << 30;

export function spacingBytes<T>(moverCount: i32): i32 {
  const heads = offsetof<Spacing<T>>() + offsetof<Slots<T>>() + offsetof<Assignment<T>>();
  return <i32>behind<Column<T>>(behind<Slot<T>>(heads, moverCount), moverCount);
}

/** Lives at the start of `spacingBytes` of memory. Rows are slots and columns are movers. */
@unmanaged
export class Spacing<T> {
  slots: Slots<T>;
  assignment: Assignment<T>;
  /** Of the best plan so far. */
  cost: T;
  offset: T;
  /** No plan costs less, once the search has ended. A node does not keep it. */
  lowerBound: T;
  /** The most that the cost can change for each metre of slide. */
  slope: T;
  /** Costs closer than this differ only by rounding. */
  noise: T;
  /** A span that cannot go below this is dropped. */
  cutoff: T;
  /** The span in hand. It starts at WHOLE once the search has ended. */
  start: i32;
  size: i32;

  /** With fewer slots than movers, the rest stay. False if there is no barrier or nobody to form it. */
  begin(problem: Problem<T>, slotCount: i32): bool {
    const slots = changetype<Slots<T>>(behind<Spacing<T>>(changetype<usize>(this)));
    const assignment = changetype<Assignment<T>>(behind<Slots<T>>(changetype<usize>(slots)));
    const table = behind<Assignment<T>>(changetype<usize>(assignment));
    this.slots = slots;
    this.assignment = assignment;
    slots.init(problem, table, slotCount);
    assignment.init(behind<Slot<T>>(table, slotCount), problem.moverCount, slotCount);
    if (slotCount < 1 || !(slots.spacing > 0 && slots.spacing < <T>Infinity)) return false;
    let slope: T = 0;
    for (let i = 0; i < problem.moverCount; i++) {
      const weight = problem.movers.at(i).weight;
      slope = problem.minimizeSum ? slope + weight : max<T>(slope, weight);
    }
    const corner = problem.vertices.at(0);
    this.slope = slope;
    this.noise = roundoff<T>() * slope * (slots.length + abs<T>(corner.x) + abs<T>(corner.y));
    this.cost = this.lowerBound = <T>Infinity;
    this.offset = 0;
    this.start = 0;
    this.size = WHOLE;
    this.examine(Estimate.Exact);
    return true;
  }

  /** Scans one row of an assignment, and now and then moves the slots. True when the plan is ready. */
  step(): bool {
    const slots = this.slots;
    const assignment = this.assignment;
    const exact = slots.estimate == Estimate.Exact;
    const solved = assignment.advance<Slots<T>>(slots);
    if (this.start == WHOLE) return solved;
    const hopeless = assignment.bottleneck && assignment.level > (exact ? this.cost : this.cutoff);
    if (!solved && !hopeless) return false;
    const value = assignment.bottleneck ? assignment.level : assignment.total<Slots<T>>(slots);
    if (exact) this.branch(value);
    else if (!(value > this.cutoff)) this.examine(Estimate.Exact);
    else {
      this.noteBound(value);
      if (slots.estimate == Estimate.Backward) this.examine(Estimate.Forward);
      else this.nextSpan();
    }
    return false;
  }

  /** Starts the last assignment. Of the plans whose dearest move is least, it finds the one with the least sum. */
  conclude(): void {
    const slots = this.slots;
    this.start = WHOLE;
    if (!onNode<T>()) this.lowerBound = max<T>(min<T>(this.lowerBound, this.cost), 0);
    slots.place(this.offset, 0);
    slots.estimate = Estimate.Exact;
    if (!slots.problem.minimizeSum) slots.cap = this.cost;
    this.assignment.restart(false, 0);
  }

  private noteBound(value: T): void {
    if (!onNode<T>()) this.lowerBound = min<T>(this.lowerBound, value);
  }

  private get slide(): T {
    return this.slots.spacing * <T>this.size * <T>(0.5 / <f64>WHOLE);
  }

  private get middle(): T {
    return this.slots.spacing * <T>this.start * <T>(1.0 / <f64>WHOLE) + this.slide;
  }

  private examine(estimate: Estimate): void {
    const bottleneck = !this.slots.problem.minimizeSum;
    const exact = estimate == Estimate.Exact;
    this.slots.place(this.middle, this.slide);
    this.slots.estimate = bottleneck && !exact ? Estimate.Least : estimate;
    this.assignment.restart(bottleneck, exact ? 0 : this.cutoff);
  }

  /** The span could not be dropped, and its middle costs `value`. */
  private branch(value: T): void {
    if (value < this.cost) {
      this.cost = value;
      this.offset = this.middle;
      this.cutoff = min<T>(value / (this.slots.problem.epsilon + <T>1), value - this.noise);
    }
    if (this.slots.problem.shape == Shape.Segment) this.conclude();
    else if (!(this.cutoff > 0 && this.cost < <T>Infinity)) {
      this.noteBound(0);
      this.conclude();
    } else if (this.size > (sizeof<T>() == 4 ? 1 << 12 : 1)) {
      this.size >>= 1;
      this.examine(Estimate.Backward);
    } else {
      if (!onNode<T>()) this.noteBound(value - this.slope * this.slide);
      this.nextSpan();
    }
  }

  private nextSpan(): void {
    this.start += this.size;
    this.size = this.start & -this.start;
    if (this.start == WHOLE) this.conclude();
    else this.examine(Estimate.Backward);
  }
}
