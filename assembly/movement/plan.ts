// From the roll to each member's place. The plan is a pure function of the roll, so equal rolls give equal plans.
import { EventKind } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { event, mailbox } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { BARRIER_SETTING, BarrierSetting, VERTICES_SETTING } from "../records/movement";
import { copyMember, Member, MEMBER_BYTES, PRESENT, WEIGHT } from "./member";
import { me, setting } from "./motor";
import { members, roll, table } from "./roll";
import { begin, MAX_MOVERS, MAX_POINTS, Mover, Outcome, Problem, Solve, Table } from "./solvers/index";
import { Vertex, WORKSPACE_BYTES } from "./solvers/index";

const VERTEX_BYTES = 8;
const STEPS_IN_SLICE = 32;
/** Roll calls that forming the barrier may take, as nodes join or reboot on the way. */
const FORMING_ROUNDS: u32 = 3;

@unmanaged
class Plan {
  count: i32;
  /** How many of those answered the roll call. */
  answered: i32;
  /** This node's index, or -1 if the roll had no room for it. */
  mine: i32;
  longestMm: f32;
}

export const plan = changetype<Plan>(memory.data(offsetof<Plan>(), 4));
/** Where each member is sent. During a solve, this memory holds the solver's movers. */
export const places = changetype<Table<Member>>(memory.data(MAX_MOVERS * MEMBER_BYTES, 4));
const problem = changetype<Problem<f32>>(memory.data(offsetof<Problem<f32>>(), 4));
const vertices: usize = memory.data(MAX_POINTS * VERTEX_BYTES, 4);
const solve = changetype<Solve>(memory.data(WORKSPACE_BYTES, 4));

export function readBarrier(): void {
  const end = changetype<usize>(problem) + offsetof<Problem<f32>>("vertexCount");
  readSetting(BARRIER_SETTING, changetype<BarrierSetting>(end));
  if (event.kind == EventKind.Setting && event.a == VERTICES_SETTING) {
    copyBytes(vertices, mailbox, MAX_POINTS * VERTEX_BYTES);
  }
}

export function inEarshot(one: Member, other: Member): bool {
  return one.distanceMm(other) <= setting.radioRangeMm;
}

/** A silent member is dead if one that answered should have heard it. Otherwise it may only be out of range. */
function belongs(member: Member): bool {
  if (member.rank & PRESENT) return true;
  for (let i = 0; i < table.count; i++) {
    if (members.at(i).rank & PRESENT && inEarshot(members.at(i), member)) return false;
  }
  return true;
}

/** Through 64 bits, which cannot trap wherever a member claims to be. */
function wholeMm(mm: f32): i32 {
  return <i32>(<i64>nearest<f32>(mm));
}

/** Lists the members that belong: before the solve as its movers, and after it with their places. */
function list(solved: bool): void {
  plan.count = plan.answered = 0;
  plan.longestMm = 0;
  plan.mine = -1;
  for (let i = 0; i < table.count; i++) {
    const member = members.at(i);
    if (!belongs(member)) continue;
    if (member.rank & PRESENT) plan.answered++;
    if (member.address == me.address) plan.mine = plan.count;
    const place = places.at(plan.count);
    copyMember(place, member);
    if (!solved) {
      const mover = changetype<Mover<f32>>(place);
      mover.x = <f32>member.xMm;
      mover.y = <f32>member.yMm;
      mover.weight = member.weight;
    } else if (solve.outcome == Outcome.Planned) {
      solve.locate(plan.count);
      place.xMm = wholeMm(solve.x);
      place.yMm = wholeMm(solve.y);
      plan.longestMm = max(plan.longestMm, place.distanceMm(member));
    }
    // Groups that cannot hear each other then still agree on the digest.
    if (solved) place.rank &= WEIGHT;
    plan.count++;
  }
}

export function beginPlan(): void {
  list(false);
  problem.movers = changetype<Table<Mover<f32>>>(places);
  problem.moverCount = plan.count;
  problem.vertices = changetype<Table<Vertex<f32>>>(vertices);
  begin(problem, changetype<usize>(solve));
}

/**
 * Whether some members are out of touch, and the plan would leave no neighbours in earshot either. Groups that know of
 * different deaths would then meet, plan and part for ever.
 */
function scatters(): bool {
  for (let i = 1; i < plan.count; i++) if (inEarshot(places.at(0), places.at(i))) return false;
  return plan.answered < plan.count && roll.round > FORMING_ROUNDS;
}

/** Does one slice of the solve. True once `places` is ready; if no barrier can be formed, everybody stays. */
export function advancePlan(): bool {
  for (let i = 0; i < STEPS_IN_SLICE; i++) {
    if (!solve.step()) continue;
    list(true);
    if (scatters()) {
      solve.outcome = Outcome.Impossible;
      list(true);
    }
    return true;
  }
  return false;
}
