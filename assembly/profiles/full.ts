// Everything that a node can do.
import { EventKind } from "../kernel/abi";
import { beginEvent, endEvent } from "../kernel/kernel";
import { radio, sensor } from "../kernel/picket";
import { openLink } from "../net/link";
import { runMovement } from "../movement/mover";
import { runLocalization } from "../tracking/locator";
import { runTracking } from "../tracking/tracker";

export * from "../kernel/exports";

export function picket_event(kind: i32, nowUs: u32, a: i32, b: i32, length: i32): void {
  beginEvent(kind, nowUs, a, b, length);
  if (!openLink()) return;
  if (kind == EventKind.Boot) {
    radio(1);
    sensor(1);
  }
  runTracking();
  runLocalization();
  runMovement();
  endEvent();
}
