// A node with wheels: it agrees on a barrier with the others, or takes its post from the base station.
import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { keepSensing } from "../net/power";
import { MOVER_SETTING } from "../records/movement";
import { runAgreement } from "./agreement";
import { updateMe } from "./motor";
import { runOrders } from "./orders";
import { readBarrierSettings } from "./plan";
import { hasBarrier, setting } from "./setting";
import { stopDriving } from "./steering";

/** Call for every event, after the link. */
export function runMovement(): void {
  readSetting(MOVER_SETTING, setting);
  readBarrierSettings();
  if (!hasBarrier() || event.kind == EventKind.Setting) return;
  // The motor's odometer, not the setting, says where a node is that has driven before.
  if (event.kind == EventKind.Boot) stopDriving();
  keepSensing();
  updateMe();
  if (setting.byGateway != 0) runOrders();
  else runAgreement();
}
