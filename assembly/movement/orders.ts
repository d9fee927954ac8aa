// A barrier that is too large for the nodes to plan: each tells the base station where it is, and is told where to go.
//
// Driving breaks routes, so a node only holds its order, and says so, until the base station lets all go at once.
import { EventKind } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { randomBelow } from "../kernel/random";
import { saved } from "../kernel/saved";
import { collect } from "../net/collection";
import { disseminated, disseminatedBytes } from "../net/dissemination";
import { MOVER_REPORT, MoverReport, ORDERS_SETTING, OrderSetting, OrdersSetting, Paces } from "../records/movement";
import { copyMember, Member, MEMBER_BYTES } from "./member";
import { driveToGoal, hasGoal, me, setGoal, setting } from "./motor";

@unmanaged
class Orders {
  reportUs: u32;
  /** The node sets off with its next report. */
  leaving: bool;
}

const state = changetype<Orders>(memory.data(offsetof<Orders>(), 4));
const status = changetype<MoverReport>(me);
const held = changetype<Member>(memory.data(MEMBER_BYTES, 4));

function reportWithin(paces: u32): void {
  if (!state.leaving) state.reportUs = after(randomBelow(setting.paceUs * paces));
}

function read(data: usize): void {
  const orders = changetype<OrdersSetting>(data);
  const last = data + disseminatedBytes(data) - offsetof<OrderSetting>();
  for (let at = data + offsetof<OrdersSetting>(); at <= last; at += offsetof<OrderSetting>()) {
    if (changetype<Member>(at).address != me.address) continue;
    copyMember(held, changetype<Member>(at));
    status.digest = orders.digest;
    reportWithin(1);
  }
  if (!orders.go || orders.digest != status.digest || orders.digest == saved.planDigest) return;
  setGoal(held, orders.digest, orders.members);
  // The word must pass on before the links that carry it are gone.
  state.reportUs = after(setting.paceUs * Paces.Start);
  state.leaving = true;
}

/** `stopped`: this event brought `me` up to date. */
export function obey(stopped: bool): void {
  if (event.kind == EventKind.Boot) {
    reportWithin(1);
    state.leaving = hasGoal();
    status.digest = saved.planDigest;
  }
  if (stopped) reportWithin(Paces.Start);
  const data = disseminated(ORDERS_SETTING);
  if (data != 0) read(data);
  while (due(state.reportUs)) {
    state.reportUs = after(setting.paceUs * Paces.Report);
    collect(MOVER_REPORT, changetype<usize>(status), offsetof<MoverReport>());
    if (state.leaving) driveToGoal();
    state.leaving = false;
  }
}
