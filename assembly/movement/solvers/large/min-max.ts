// The least dearest move onto equally spaced slots, to the last digits of an f64.
//
// It bisects on the cost. A failed matching names a set of movers with too few slots between them, and so the next
// slide worth trying. A slide that fails at one cost fails at all lower ones, so none is tried again after a success.
import { NONE } from "../assignment";
import { List } from "../memory";
import { Shape } from "../problem";
import { Spacing } from "../spacing";
import { Reach } from "./reach";

const PRECISION = 1e-14;

export function adopt(plan: Spacing<f64>, moverAt: List<i32>): void {
  const columns = plan.assignment.columns;
  for (let mover = 0; mover < plan.assignment.columnCount; mover++) columns.at(mover).row = NONE;
  for (let slot = 0; slot < plan.slots.count; slot++) columns.at(moverAt.get(slot)).row = slot;
}

/** More than any move can cost. */
function ceiling(plan: Spacing<f64>): f64 {
  const problem = plan.slots.problem;
  const corner = problem.vertices.at(0);
  let cost = 0.0;
  for (let i = 0; i < problem.moverCount; i++) {
    const mover = problem.movers.at(i);
    cost = max(cost, mover.weight * (abs(mover.x - corner.x) + abs(mover.y - corner.y) + plan.slots.length));
  }
  return cost;
}

/** Sets the plan's offset and assignment. `Matching` is either kind. False if the arcs do not fit in `reach`. */
export function minimizeDearest<Matching>(plan: Spacing<f64>, reach: Reach, matching: Matching): bool {
  const slides = plan.slots.problem.shape != Shape.Segment;
  let low = 0.0;
  let high = 2 * ceiling(plan);
  let firstSlide = 0.0;
  // The count ends the search when the optimum is 0.
  for (let round = 0; round < 120 && high - low > PRECISION * high; round++) {
    const limit = (low + high) / 2;
    if (!reach.within(limit)) return false;
    let slide = firstSlide;
    let next = matching.attempt(slide);
    while (slides && next != slide && next < 1) next = matching.attempt((slide = next));
    if (next != slide) low = limit;
    else {
      high = limit;
      firstSlide = slide;
      adopt(plan, matching.moverAt);
    }
  }
  plan.offset = firstSlide * plan.slots.spacing;
  if (plan.slots.problem.shape == Shape.Circle) untwist<Matching>(plan, reach, matching, high, firstSlide);
  return true;
}

/** A matching may send everyone as far round as the limit allows, and no swap of two movers undoes that. */
function untwist<Matching>(plan: Spacing<f64>, reach: Reach, matching: Matching, limit: f64, slide: f64): void {
  let low = 0.0;
  let high = Math.PI;
  for (let round = 0; round < 20 && low < 0.9 * high; round++) {
    reach.widestTurn = (low + high) / 2;
    if (reach.within(limit) && matching.attempt(slide) == slide) {
      high = reach.widestTurn;
      adopt(plan, matching.moverAt);
    } else low = reach.widestTurn;
  }
}
