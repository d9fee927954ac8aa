// Movers that start on the barrier itself: on a circle's rim, or on a segment's line.
import { Table } from "../memory";
import { Spacing } from "../spacing";
import { bearing, wrap } from "./reach";
import { Keyed, sortByKey } from "./sort";

/** Costs of driving along the rim, with the same calls as `Slots` has for driving straight. */
@unmanaged
export class ArcCosts {
  offset: f64;
  cap: f64;
  plan: Spacing<f64>;
  /** In the order of the movers, each one's place on the rim as its key. */
  starts: Table<Keyed>;

  begin(plan: Spacing<f64>, starts: Table<Keyed>): void {
    this.plan = plan;
    this.starts = starts;
    this.cap = Infinity;
    for (let i = 0; i < plan.slots.problem.moverCount; i++) starts.at(i).key = onRim(plan, i);
  }

  place(offset: f64): void {
    this.offset = offset;
  }

  cost(slot: i32, mover: i32): f64 {
    const slots = this.plan.slots;
    const turn = this.offset + <f64>slot * slots.spacing - this.starts.at(mover).key;
    const cost = abs(turn - nearest(turn / slots.length) * slots.length) * slots.movers.at(mover).weight;
    return cost > this.cap ? Infinity : cost;
  }
}

/** How far round the rim a mover's nearest point is. */
function onRim(plan: Spacing<f64>, mover: i32): f64 {
  return bearing(plan.slots.problem, mover) * plan.slots.problem.radius;
}

/**
 * Equal weights along the arc, for as many slots as movers. They keep their order, and each would like a
 * different offset: the median of those minimises the sum, and the middle of their range the dearest.
 * `items` has room for two of each mover.
 */
export function keepOrderOnRim(plan: Spacing<f64>, items: Table<Keyed>): void {
  const count = plan.slots.count;
  const spacing = plan.slots.spacing;
  const columns = plan.assignment.columns;
  for (let i = 0; i < count; i++) {
    items.at(i).key = onRim(plan, i);
    items.at(i).index = i;
  }
  const order = sortByKey(items, count);
  for (let rank = 0; rank < count; rank++) {
    columns.at(order.at(rank).index).row = rank;
    items.at(rank).key = order.at(rank).key - <f64>rank * spacing;
  }
  const wishes = sortByKey(items, count);
  const offset = plan.slots.problem.minimizeSum
    ? wishes.at(count >> 1).key
    : (wishes.at(0).key + wishes.at(count - 1).key) / 2;
  const shift = floor(offset / spacing);
  plan.offset = offset - shift * spacing;
  for (let i = 0; i < count; i++) columns.at(i).row = wrap(columns.at(i).row + <i32>shift, count);
}

/** Equal weights on a segment's own line: keeping the order minimises both the sum and the dearest. */
export function keepOrderOnLine(plan: Spacing<f64>, items: Table<Keyed>): void {
  const slots = plan.slots;
  slots.measure(0);
  for (let i = 0; i < slots.count; i++) {
    items.at(i).key = slots.movers.at(i).x * slots.edgeDx + slots.movers.at(i).y * slots.edgeDy;
    items.at(i).index = i;
  }
  const order = sortByKey(items, slots.count);
  for (let rank = 0; rank < slots.count; rank++) plan.assignment.columns.at(order.at(rank).index).row = rank;
}

export function assignLeastSum<Costs>(plan: Spacing<f64>, costs: Costs): f64 {
  plan.assignment.restart(false, 0);
  while (!plan.assignment.advance<Costs>(costs));
  return plan.assignment.total<Costs>(costs);
}

export function slideTo<Costs>(costs: Costs, offset: f64): void {
  if (costs instanceof ArcCosts) costs.place(offset);
  else costs.place(offset, 0);
}

/**
 * The least sum from the rim, along arcs or chords, for any weights. Each move's cost is concave in the offset
 * except where it is 0, so some mover stays where it is: one assignment for each such anchor finds the optimum.
 */
export function tryEachAnchor<Costs>(plan: Spacing<f64>, costs: Costs, items: Table<Keyed>): void {
  const count = plan.slots.problem.moverCount;
  const spacing = plan.slots.spacing;
  for (let i = 0; i < count; i++) items.at(i).key = onRim(plan, i) - floor(onRim(plan, i) / spacing) * spacing;
  const anchors = sortByKey(items, count);
  let best = Infinity;
  let hopelessBelow = -Infinity;
  for (let i = 0; i < count; i++) {
    const offset = anchors.at(i).key;
    if (offset <= hopelessBelow) continue;
    slideTo<Costs>(costs, offset);
    const cost = assignLeastSum<Costs>(plan, costs);
    if (cost < best) {
      best = cost;
      plan.offset = offset;
    }
    hopelessBelow = offset + (cost - best) / plan.slope;
  }
  slideTo<Costs>(costs, plan.offset);
  assignLeastSum<Costs>(plan, costs);
}
