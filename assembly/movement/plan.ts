// From the roll to each member's post. The plan is a pure function of the roll, so equal rolls give equal plans.
import { isSetting } from "../kernel/event";
import { readData, readSetting } from "../kernel/kernel";
import { BARRIER_SETTING, BarrierSetting, VERTICES_SETTING, VerticesSetting } from "../records/movement";
import { Member, MEMBER_BYTES } from "./member";
import { me } from "./motor";
import { memberAt, roll } from "./roll";
import { setting } from "./setting";
import { begin, MAX_MOVERS, MAX_POINTS, Outcome, Solve, WORKSPACE_BYTES } from "./solvers/index";
import { NONE, Table } from "./solvers/memory";
import { Mover, Problem, Vertex } from "./solvers/problem";

/** Roll calls that forming the barrier may take, as nodes join or reboot on the way. */
const FORMING_ROUNDS: u32 = 3;

/** What the next slice does. */
const enum Stage {
  Posing,
  Solving,
  Adopting,
  Checking,
  /** Nothing, which leaves it to the caller for saving its post. */
  Ready,
}

@unmanaged
class Plan {
  stage: Stage;
  count: i32;
  /** How many of those answered the roll call. */
  answeredCount: i32;
  /** NONE if the roll had no room for this node. */
  ownIndex: i32;
  longestDriveMm: f32;
  solve: Solve;
}

export const plan = changetype<Plan>(memory.data(offsetof<Plan>(), 4));
/** Each member of the plan at its post, in order of address. Until the solve ends, that is where it stands. */
export const posts = changetype<Table<Member>>(memory.data(MAX_MOVERS * MEMBER_BYTES, 4));

const problem = changetype<Problem<f32>>(memory.data(offsetof<Problem<f32>>(), 4));
const movers = changetype<Table<Mover<f32>>>(memory.data(MAX_MOVERS * offsetof<Mover<f32>>(), 4));
const vertices = changetype<Table<Vertex<f32>>>(memory.data(MAX_POINTS * offsetof<Vertex<f32>>(), 4));

/** Both settings are read straight into the problem. */
export function readBarrierSettings(): void {
  const barrierAt = offsetof<Problem<f32>>("vertexCount");
  assert(barrierAt + offsetof<BarrierSetting>() == offsetof<Problem<f32>>(), "a problem ends with a barrier's setting");
  assert(offsetof<VerticesSetting>() == offsetof<Vertex<f32>>(), "a vertex is laid out as its setting");
  readSetting(BARRIER_SETTING, changetype<BarrierSetting>(changetype<usize>(problem) + barrierAt));
  if (isSetting(VERTICES_SETTING)) readData(changetype<usize>(vertices), MAX_POINTS * offsetof<VerticesSetting>());
}

export function postOf(index: i32): Member {
  assert(index >= 0 && index < plan.count, "the member is in the plan");
  return posts.at(index);
}

export function inEarshot(one: Member, other: Member): bool {
  return one.distanceToMm(other.xMm, other.yMm) <= setting.radioRangeMm;
}

/** A silent member is dead if one that answered should have heard it. Otherwise it may only be out of range. */
function isDead(member: Member): bool {
  if (member.answered) return false;
  for (let i = 0; i < roll.count; i++) {
    const witness = memberAt(i);
    if (witness.answered && inEarshot(witness, member)) return true;
  }
  return false;
}

/** Makes the plan in which every live member stays where it is. */
function planToStay(): void {
  plan.count = 0;
  plan.answeredCount = 0;
  plan.ownIndex = NONE;
  plan.longestDriveMm = 0;
  for (let i = 0; i < roll.count; i++) {
    const member = memberAt(i);
    if (isDead(member)) continue;
    if (member.answered) plan.answeredCount++;
    if (member.address == me.address) plan.ownIndex = plan.count;
    const post = posts.at(plan.count);
    plan.count++;
    post.copyFrom(member);
    // Groups that cannot hear each other then still agree on the digest.
    post.becomeHearsay();
  }
}

function poseProblem(): void {
  assert(<u32>problem.vertexCount <= <u32>MAX_POINTS, "a barrier with more vertices is planned at the base station");
  for (let i = 0; i < plan.count; i++) {
    const member = posts.at(i);
    const mover = movers.at(i);
    mover.x = <f32>member.xMm;
    mover.y = <f32>member.yMm;
    mover.weight = member.weight;
  }
  problem.movers = movers;
  problem.moverCount = plan.count;
  problem.vertices = vertices;
}

/** The roll must not change until the plan is ready or abandoned. */
export function beginPlan(): void {
  planToStay();
  plan.stage = Stage.Posing;
}

/** Through 64 bits, which cannot trap wherever a member claims to be. */
function wholeMm(mm: f32): i32 {
  return <i32>(<i64>nearest<f32>(mm));
}

function adoptSolution(solve: Solve): void {
  for (let i = 0; i < plan.count; i++) {
    solve.locate(i);
    const post = posts.at(i);
    const xMm = wholeMm(solve.x);
    const yMm = wholeMm(solve.y);
    plan.longestDriveMm = max(plan.longestDriveMm, post.distanceToMm(xMm, yMm));
    post.xMm = xMm;
    post.yMm = yMm;
  }
}

/**
 * Whether some members are out of touch, and the plan would leave no neighbours in earshot either. Groups that know of
 * different deaths would then meet, plan and part for ever.
 */
function scatters(): bool {
  for (let i = 1; i < plan.count; i++) {
    if (inEarshot(posts.at(0), posts.at(i))) return false;
  }
  return plan.answeredCount < plan.count && roll.round > FORMING_ROUNDS;
}

/** Does one slice of the solve. True once `posts` is ready; if no barrier can be formed, everybody stays. */
export function advancePlan(): bool {
  switch (plan.stage) {
    case Stage.Posing:
      poseProblem();
      plan.solve = begin(problem, memory.data(WORKSPACE_BYTES, 4));
      break;
    case Stage.Solving:
      if (!plan.solve.step()) return false;
      break;
    case Stage.Adopting:
      if (plan.solve.outcome == Outcome.Planned) adoptSolution(plan.solve);
      break;
    case Stage.Checking:
      if (scatters()) planToStay();
      break;
    case Stage.Ready:
    default:
      return true;
  }
  plan.stage++;
  return false;
}
