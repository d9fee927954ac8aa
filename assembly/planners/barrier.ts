// The barrier solvers in f64 for the base station. plan/barrier/module.ts makes an instance for each problem,
// so memory is reserved here as it is needed and never given back.
import { NONE } from "../movement/solvers/assignment";
import { Cover, coverBytes } from "../movement/solvers/cover";
import { CandidateSearch, candidateSearchBytes, sensorsNeeded } from "../movement/solvers/large/candidates";
import { DeadlineMatching, deadlineMatchingBytes } from "../movement/solvers/large/deadline-matching";
import { minimizeDearest } from "../movement/solvers/large/min-max";
import {
  ArcCosts,
  assignLeastSum,
  keepOrderOnLine,
  keepOrderOnRim,
  tryEachAnchor,
} from "../movement/solvers/large/one-dimension";
import { shortenTheRest, slideDownhill } from "../movement/solvers/large/polish";
import { Reach, reachBytes } from "../movement/solvers/large/reach";
import { RunMatching, runMatchingBytes } from "../movement/solvers/large/run-matching";
import { Keyed, sortByKey } from "../movement/solvers/large/sort";
import { behind, Table } from "../movement/solvers/memory";
import { Mover, Problem, Shape, Vertex } from "../movement/solvers/problem";
import { beginSettling, settleNext, staysOff } from "../movement/solvers/settle";
import { Slots } from "../movement/solvers/slots";
import { Spacing, spacingBytes } from "../movement/solvers/spacing";

/** Half a gibibyte of address space, of which only the part in use is touched. */
const MAX_ARCS: i64 = 1 << 25;

function reserve<R>(bytes: usize = offsetof<R>()): R {
  return changetype<R>(heap.alloc(bytes));
}

function reserveTable<R>(count: i32): Table<R> {
  return reserve<Table<R>>(behind<R>(0, count));
}

const problem = reserve<Problem<f64>>();
let plan = changetype<Spacing<f64>>(0);
let cover = changetype<Cover<f64>>(0);
/** Room to sort the movers or the vertices. */
let items = changetype<Table<Keyed>>(0);

/** Returns where the caller is to write x, y and weight for each mover. The answer replaces x and y, NaN for no move. */
export function movers(count: i32): Table<Mover<f64>> {
  problem.moverCount = count;
  return (problem.movers = reserveTable<Mover<f64>>(count));
}

/** Returns where the caller is to write x and y for each vertex. Call it after `movers`. */
export function vertices(count: i32): Table<Vertex<f64>> {
  problem.vertexCount = count;
  items = reserveTable<Keyed>(2 * max(count, problem.moverCount));
  return (problem.vertices = reserveTable<Vertex<f64>>(count));
}

/** Follow it with one of the four methods below, then `finishSpacing`. */
export function beginSpacing(shape: Shape, radius: f64, slotCount: i32, minimizeSum: bool): bool {
  problem.shape = shape;
  problem.radius = radius;
  problem.minimizeSum = minimizeSum;
  plan = reserve<Spacing<f64>>(spacingBytes<f64>(problem.moverCount));
  return plan.begin(problem, slotCount);
}

function arcCosts(): ArcCosts {
  const costs = reserve<ArcCosts>();
  costs.begin(plan, reserveTable<Keyed>(problem.moverCount));
  return costs;
}

/** Returns the lower bound. */
export function branchAndBound(epsilon: f64): f64 {
  problem.epsilon = epsilon;
  while (!plan.step());
  if (problem.minimizeSum && problem.shape != Shape.Segment) slideDownhill(plan);
  return plan.lowerBound;
}

/** False if the problem is too large. */
export function leastDearest(alongArc: bool, shortenExactly: bool): bool {
  const count = problem.moverCount;
  const capacity = <i32>min(<i64>count * problem.vertexCount, MAX_ARCS);
  const reach = reserve<Reach>(reachBytes(problem, capacity));
  reach.begin(plan.slots, capacity, alongArc);
  if (problem.shape != Shape.Polygon && plan.slots.count == count) {
    const matching = reserve<DeadlineMatching>(deadlineMatchingBytes(count));
    matching.begin(reach);
    if (!minimizeDearest<DeadlineMatching>(plan, reach, matching)) return false;
  } else {
    const matching = reserve<RunMatching>(runMatchingBytes(count));
    matching.begin(reach);
    if (!minimizeDearest<RunMatching>(plan, reach, matching)) return false;
  }
  if (alongArc) shortenTheRest<ArcCosts>(plan, arcCosts(), items, shortenExactly);
  else shortenTheRest<Slots<f64>>(plan, plan.slots, items, shortenExactly);
  return true;
}

export function keepOrder(): void {
  if (problem.shape == Shape.Circle) keepOrderOnRim(plan, items);
  else keepOrderOnLine(plan, items);
}

export function anchorEach(alongArc: bool): void {
  if (alongArc) tryEachAnchor<ArcCosts>(plan, arcCosts(), items);
  else tryEachAnchor<Slots<f64>>(plan, plan.slots, items);
}

/** The least sum with the slots held at one offset. `slotOf` then gives the assignment. */
export function assignAt(offset: f64): f64 {
  plan.slots.place(offset, 0);
  return assignLeastSum<Slots<f64>>(plan, plan.slots);
}

export function slotOf(mover: i32): i32 {
  return plan.assignment.columns.at(mover).row;
}

export function finishSpacing(): void {
  const slots = plan.slots;
  slots.place(plan.offset, 0);
  for (let i = 0; i < problem.moverCount; i++) {
    const row = slotOf(i);
    problem.movers.at(i).x = row == NONE ? NaN : slots.table.at(row).x;
    problem.movers.at(i).y = row == NONE ? NaN : slots.table.at(row).y;
  }
}

/** Returns how many sensors the points need, or -1 less the index of a point that is out of range of the line. */
export function beginCover(range: f64, x: f64, y: f64, dx: f64, dy: f64): i32 {
  problem.radius = range;
  problem.lineX = x;
  problem.lineY = y;
  problem.lineDx = dx;
  problem.lineDy = dy;
  cover = reserve<Cover<f64>>(coverBytes<f64>(problem.moverCount, problem.vertexCount));
  cover.begin(problem);
  for (let b = 0; b < problem.vertexCount; b++) {
    if (!cover.measure(b)) return -1 - b;
    items.at(b).key = cover.high;
    items.at(b).index = b;
  }
  const order = sortByKey(items, problem.vertexCount);
  for (let b = 0; b < problem.vertexCount; b++) {
    cover.measure(order.at(b).index);
    cover.add(cover.low, cover.high);
  }
  return sensorsNeeded(cover);
}

/** The decision test alone. */
export function canCover(limit: f64, leaveUnneeded: bool): bool {
  cover.leaveUnneeded = <i32>leaveUnneeded;
  return cover.feasible(limit);
}

export function finishCover(leaveUnneeded: bool): void {
  const count = problem.moverCount;
  cover.leaveUnneeded = <i32>leaveUnneeded;
  for (let i = 0; i < count; i++) {
    items.at(i).key = cover.sliders.at(i).home;
    items.at(i).index = i;
  }
  const order = sortByKey(items, count);
  for (let i = 0; i < count; i++) cover.load(i, order.at(i).index);
  reserve<CandidateSearch>(candidateSearchBytes(count)).run(cover);
  beginSettling<f64>(cover);
  while (!settleNext<f64>(cover));
  for (let i = 0; i < count; i++) {
    const slider = cover.sliders.at(i);
    const place = staysOff<f64>(slider) || (slider.off == 0 && slider.place == slider.home) ? NaN : slider.place;
    problem.movers.at(order.at(i).index).x = problem.lineX + place * problem.lineDx;
    problem.movers.at(order.at(i).index).y = problem.lineY + place * problem.lineDy;
  }
}
