// Where the node is, what driving costs it, and where it is going.
import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { self } from "../kernel/kernel";
import { measure, move, report } from "../kernel/picket";
import { save, Saved, saved } from "../kernel/saved";
import { MoverReport, MoverSetting, PLAN_REPORT, PlanReport } from "../records/movement";
import { Member } from "./member";

export const setting = changetype<MoverSetting>(memory.data(offsetof<MoverSetting>()));
/** This node, as it was when it last stopped. It begins the `mover` report. */
export const me = changetype<Member>(memory.data(offsetof<MoverReport>(), 4));

/** True when the node has stopped and `me` is up to date, which follows every `move` and `halt`. */
export function stopped(): bool {
  if (event.kind == EventKind.Arrival) {
    me.xMm = (self.xMm = event.a) - setting.originXMm;
    me.yMm = (self.yMm = event.b) - setting.originYMm;
    me.address = self.address;
    measure();
  }
  if (event.kind != EventKind.Battery || me.address == 0) return false;
  const joules: u32 = setting.followBattery ? event.b : 0;
  me.answer(setting.weight / <f32>(joules + 1));
  return true;
}

/** Whether the node has had a place on this barrier, in this life or an earlier one. */
export function hasGoal(): bool {
  return saved.barrierId == setting.barrierId;
}

/** The goal is saved before the wheels turn, so that a node that reboots on the way can go on alone. */
export function setGoal(place: Member, digest: u32, members: i32): void {
  if (hasGoal() && saved.planDigest == digest) return;
  saved.barrierId = setting.barrierId;
  saved.goalXMm = place.xMm + setting.originXMm;
  saved.goalYMm = place.yMm + setting.originYMm;
  saved.planDigest = digest;
  saved.planMembers = <u16>members;
  save();
}

export function driveToGoal(): void {
  report(PLAN_REPORT, changetype<usize>(saved) + offsetof<Saved>("goalXMm"), offsetof<PlanReport>());
  move(saved.goalXMm, saved.goalYMm);
}
