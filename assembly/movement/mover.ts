import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { halt } from "../kernel/picket";
import { keepSensing } from "../net/power";
import { MOVER_SETTING } from "../records/movement";
import { agree } from "./agreement";
import { setting, stopped } from "./motor";
import { obey } from "./orders";
import { readBarrier } from "./plan";

/** Call for every event, after the link. */
export function runMovement(): void {
  readSetting(MOVER_SETTING, setting);
  readBarrier();
  if (setting.barrierId == 0 || event.kind == EventKind.Setting) return;
  // The motor's odometer, not the setting, says where a node is that has driven before.
  if (event.kind == EventKind.Boot) halt();
  keepSensing();
  const still = stopped();
  if (setting.byGateway) obey(still);
  else agree(still);
}
