// Improves a plan that already meets its guarantee.
import { NONE } from "../assignment";
import { Table } from "../memory";
import { Slots } from "../slots";
import { Spacing } from "../spacing";
import { assignLeastSum, slideTo } from "./one-dimension";
import { Keyed } from "./sort";

const SWAP_ROUNDS = 4;

/** Slides the slots, with their movers, down to a local minimum of the sum. */
export function slideDownhill(plan: Spacing<f64>): void {
  const slots = plan.slots;
  let best = plan.assignment.total<Slots<f64>>(slots);
  for (let stride = slots.spacing / 2, round = 0; round < 110; round++, stride *= round & 1 ? -1 : -0.5) {
    const offset = (plan.offset + stride + (plan.offset + stride < 0 ? slots.length : 0)) % slots.length;
    slots.place(offset, 0);
    const cost = plan.assignment.total<Slots<f64>>(slots);
    if (cost >= best) continue;
    best = cost;
    plan.offset = offset;
  }
}

/** Forbids moves that cost more than the plan's dearest, and notes each slot's mover with its cost as the key. */
function holdDearest<Costs>(plan: Spacing<f64>, costs: Costs, held: Table<Keyed>): void {
  slideTo<Costs>(costs, plan.offset);
  let dearest = 0.0;
  for (let mover = 0; mover < plan.assignment.columnCount; mover++) {
    const slot = plan.assignment.columns.at(mover).row;
    if (slot == NONE) continue;
    held.at(slot).index = mover;
    held.at(slot).key = costs.cost(slot, mover);
    dearest = max(dearest, held.at(slot).key);
  }
  costs.cap = dearest;
}

/** Lowers the sum without raising the dearest move: to its least in cubic time, or nearly so in that of a sort. */
export function shortenTheRest<Costs>(plan: Spacing<f64>, costs: Costs, held: Table<Keyed>, exactly: bool): void {
  holdDearest<Costs>(plan, costs, held);
  if (exactly) {
    assignLeastSum<Costs>(plan, costs);
    return;
  }
  const count = plan.slots.count;
  // As in a comb sort, but a far swap can be barred until near ones have made room, so it starts over.
  for (let round = 0; round < SWAP_ROUNDS; round++) {
    for (let stride = count >> 1; stride > 0; stride = <i32>(<f64>stride * 0.7))
      swapApart<Costs>(costs, held, count, stride);
  }
  for (let slot = 0; slot < count; slot++) plan.assignment.columns.at(held.at(slot).index).row = slot;
}

/** Swaps the movers of slots `stride` apart wherever that is cheaper. */
function swapApart<Costs>(costs: Costs, held: Table<Keyed>, count: i32, stride: i32): void {
  for (let here = 0, there = stride; here < count; here++, there = there + 1 == count ? 0 : there + 1) {
    const a = held.at(here);
    const b = held.at(there);
    const mover = a.index;
    const costHere = costs.cost(here, b.index);
    const costThere = costs.cost(there, mover);
    if (costHere + costThere >= a.key + b.key) continue;
    a.index = b.index;
    a.key = costHere;
    b.index = mover;
    b.key = costThere;
  }
}
