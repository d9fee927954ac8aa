// Where the node is, what driving costs it, and where it is going.
import { EventKind } from "../kernel/abi";
import { arrivalXMm, arrivalYMm, batteryJoules, event } from "../kernel/event";
import { reportRecord, self } from "../kernel/kernel";
import { measure, move } from "../kernel/picket";
import { save, saved } from "../kernel/saved";
import { MoverSetting, PLAN_REPORT, PlanReport } from "../records/movement";
import { Member } from "./member";

export const setting = changetype<MoverSetting>(memory.data(offsetof<MoverSetting>(), 4));
/** This node, as it was when it last stopped. All zeros until it first has. */
export const me = changetype<Member>(memory.data(offsetof<Member>(), 4));
const planReport = changetype<PlanReport>(memory.data(offsetof<PlanReport>(), 4));

/** Whether this event brings `me` up to date. Every `move` and `halt` ends in an arrival, and then in this. */
export function justStopped(): bool {
  return event.kind == EventKind.Battery && me.address != 0;
}

function noteArrival(): void {
  self.xMm = arrivalXMm();
  self.yMm = arrivalYMm();
  me.xMm = self.xMm - setting.originXMm;
  me.yMm = self.yMm - setting.originYMm;
  me.address = self.address;
  measure();
}

function ownWeight(): f32 {
  // The extra joule keeps the weight of an empty battery finite.
  return setting.followBattery != 0 ? setting.weight / <f32>(batteryJoules() + 1) : setting.weight;
}

export function updateMe(): void {
  if (event.kind == EventKind.Arrival) noteArrival();
  if (justStopped()) me.answer(ownWeight());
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
  planReport.xMm = saved.goalXMm;
  planReport.yMm = saved.goalYMm;
  planReport.digest = saved.planDigest;
  planReport.members = saved.planMembers;
  reportRecord(PLAN_REPORT, planReport);
  move(saved.goalXMm, saved.goalYMm);
}
