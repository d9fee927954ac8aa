// Improves a plan that already meets its guarantee.
import { NONE } from "../assignment";
import { Slots } from "../slots";
import { Spacing } from "../spacing";
import { assignLeastSum, slideTo } from "./one-dimension";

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

/** Reassigns for the least sum, without raising the dearest move. */
export function shortenTheRest<Costs>(plan: Spacing<f64>, costs: Costs): void {
  slideTo<Costs>(costs, plan.offset);
  let dearest = 0.0;
  for (let mover = 0; mover < plan.assignment.columnCount; mover++) {
    const slot = plan.assignment.columns.at(mover).row;
    if (slot != NONE) dearest = max(dearest, costs.cost(slot, mover));
  }
  costs.cap = dearest;
  assignLeastSum<Costs>(plan, costs);
}
