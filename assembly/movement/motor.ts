// Where the node is, what driving costs it, and where it is going.
import { EventKind } from "../kernel/abi";
import { batteryJoules, event } from "../kernel/event";
import { reportRecord, self } from "../kernel/kernel";
import { stoppedXMm, stoppedYMm } from "../kernel/odometer";
import { measure } from "../kernel/picket";
import { save, Saved, saved } from "../kernel/saved";
import { PLAN_REPORT, PlanReport } from "../records/movement";
import { Member } from "./member";
import { setting } from "./setting";
import { seekPost, standAt, takeFix } from "./steering";

/** This node, where it last stood. It has no address until it has first stopped. */
export const me = changetype<Member>(memory.data(offsetof<Member>(), 4));

@unmanaged
class Stop {
  /** Other parts measure the battery too. */
  awaitsBattery: bool;
  complete: bool;
}

const stop = changetype<Stop>(memory.data(offsetof<Stop>()));

/** Whether this event brings `me` up to date. Every `move` and `halt` ends in an arrival, and then in this. */
export function justStopped(): bool {
  return stop.complete;
}

function noteArrival(): void {
  standAt(stoppedXMm(), stoppedYMm());
  me.address = self.address;
  stop.awaitsBattery = true;
  measure();
}

function ownWeight(): f32 {
  // The extra joule keeps the weight of an empty battery finite.
  return setting.followBattery != 0 ? setting.weight / <f32>(batteryJoules() + 1) : setting.weight;
}

export function updateMe(): void {
  if (event.kind == EventKind.Arrival) noteArrival();
  takeFix();
  me.xMm = self.xMm - setting.originXMm;
  me.yMm = self.yMm - setting.originYMm;
  stop.complete = stop.awaitsBattery && event.kind == EventKind.Battery;
  if (!stop.complete) return;
  stop.awaitsBattery = false;
  me.answer(ownWeight());
}

/** Whether the node has had a post on this barrier, in this life or an earlier one. */
export function hasGoal(): bool {
  return saved.barrierId == setting.barrierId;
}

/**
 * Takes a post, measured from the barrier's origin, as the goal. It is saved before the wheels turn, so that a node
 * that reboots on the way can go on alone.
 */
export function setGoal(xMm: i32, yMm: i32, planDigest: u32, planMembers: i32): void {
  if (hasGoal() && saved.planDigest == planDigest) return;
  saved.barrierId = setting.barrierId;
  saved.goalXMm = xMm + setting.originXMm;
  saved.goalYMm = yMm + setting.originYMm;
  saved.planDigest = planDigest;
  saved.planMembers = <u16>planMembers;
  save();
}

export function driveToGoal(): void {
  assert(hasGoal(), "a node drives only to a post on this barrier");
  const goalAt = offsetof<Saved>("goalXMm");
  assert(offsetof<Saved>("waitTicks") - goalAt == offsetof<PlanReport>(), "a goal is saved as the plan's report");
  reportRecord(PLAN_REPORT, changetype<PlanReport>(changetype<usize>(saved) + goalAt));
  seekPost();
}
