// A barrier that is too large for the nodes to plan: each tells the base station where it is, and is told where to go.
//
// Driving breaks routes, so a node only holds its order, and says so, until the base station lets all go at once.
import { EventKind } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { randomBelow } from "../kernel/random";
import { saved } from "../kernel/saved";
import { collectRecord } from "../net/collection";
import { Urgency } from "../net/queue";
import { disseminated, disseminatedBytes } from "../net/dissemination";
import { MOVER_REPORT, MoverReport, ORDERS_SETTING, OrderSetting, OrdersSetting, Paces } from "../records/movement";
import { Member } from "./member";
import { driveToGoal, hasGoal, justStopped, me, setGoal } from "./motor";
import { setting } from "./setting";
import { Table } from "./solvers/memory";

/** After a boot or an order, which the base station is waiting to hear of. */
const PROMPT_PACES: u32 = 1;

@unmanaged
class Orders {
  reportUs: u32;
  /** The order that the node holds: the plan that it is part of, and the post, from the barrier's origin. */
  heldDigest: u32;
  heldXMm: i32;
  heldYMm: i32;
  /** The node sets off with its next report. */
  leaving: bool;
}

const state = changetype<Orders>(memory.data(offsetof<Orders>(), 4));
const moverReport = changetype<MoverReport>(memory.data(offsetof<MoverReport>(), 4));

function reportWithin(paces: u32): void {
  if (!state.leaving) state.reportUs = after(randomBelow(setting.paceUs * paces));
}

function sendReport(): void {
  assert(offsetof<MoverReport>("digest") == offsetof<Member>(), "a mover's report begins with a member");
  changetype<Member>(moverReport).copyFrom(me);
  moverReport.digest = state.heldDigest;
  collectRecord(Urgency.State, MOVER_REPORT, moverReport);
}

function hold(order: OrderSetting, digest: u32): void {
  state.heldDigest = digest;
  state.heldXMm = order.xMm;
  state.heldYMm = order.yMm;
  reportWithin(PROMPT_PACES);
}

/** `go` comes again with every later bulletin, and counts only the first time. */
function letsThisNodeGo(orders: OrdersSetting): bool {
  return orders.go != 0 && orders.digest == state.heldDigest && orders.digest != saved.planDigest;
}

function readOrders(record: usize): void {
  const orders = changetype<OrdersSetting>(record);
  const tail = changetype<Table<OrderSetting>>(record + offsetof<OrdersSetting>());
  const count = (disseminatedBytes(record) - <i32>offsetof<OrdersSetting>()) / <i32>offsetof<OrderSetting>();
  for (let i = 0; i < count; i++) {
    if (tail.at(i).address == me.address) hold(tail.at(i), orders.digest);
  }
  if (!letsThisNodeGo(orders)) return;
  setGoal(state.heldXMm, state.heldYMm, orders.digest, orders.members);
  // The word must pass on before the links that carry it are gone.
  state.reportUs = after(setting.paceUs * Paces.Start);
  state.leaving = true;
}

export function runOrders(): void {
  if (event.kind == EventKind.Boot) {
    reportWithin(PROMPT_PACES);
    state.leaving = hasGoal();
    state.heldDigest = saved.planDigest;
  }
  if (justStopped()) reportWithin(Paces.Start);
  const record = disseminated(ORDERS_SETTING);
  if (record != 0) readOrders(record);
  // Asking again sets the timer for the next report.
  while (due(state.reportUs)) {
    state.reportUs = after(setting.paceUs * Paces.Report);
    sendReport();
    if (state.leaving) driveToGoal();
    state.leaving = false;
  }
}
