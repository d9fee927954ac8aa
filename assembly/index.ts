// What users' firmware imports, as "picket-wsn/assembly". Only these names are kept from release to release.
import { beginEvent, endEvent } from "./kernel/kernel";
import { openLink } from "./net/link";
import { closeNetwork, openNetwork } from "./net/network";
import { runOwnFrames } from "./net/own-frames";
import { keepListening } from "./net/power";
import { reportHolds } from "./tracking/holds";
import { runTracking as runHandover, sensedTargets } from "./tracking/tracker";

export { picket_abi, picket_data_end, picket_mailbox } from "./kernel/exports";

export { BROADCAST, EventKind, SendStatus } from "./kernel/abi";
export { clearBytes, copyBytes } from "./kernel/bytes";
export { after, due, passed, since } from "./kernel/clock";
export { event, mailbox } from "./kernel/event";
export { self } from "./kernel/kernel";
export { halt, measure, move, report } from "./kernel/picket";
export { random, randomBelow } from "./kernel/random";

export { collect, MAX_COLLECTED_BYTES } from "./net/collection";
export { inbox, inboxBytes, MAX_BODY_BYTES, outbox, receivedOn, sender, sentOn } from "./net/link";
export { clearToSend, sendFrame } from "./net/own-frames";
export { keepListening, keepSensing } from "./net/power";
export { hasGateway, isGateway } from "./net/setting";

export { runDuty as runCoverage } from "./coverage/duty";
export { runMovement } from "./movement/mover";
export { runLocalization } from "./tracking/locator";
export { readingCount, readingRangeMm, readingTarget } from "./tracking/sensing";
export { heldTargets, sensedTargets } from "./tracking/tracker";

/** The first call of `picket_event`. False means a forged, garbled or replayed frame: return at once. */
export function openEvent(kind: i32, nowUs: u32, a: i32, b: i32, length: i32): bool {
  beginEvent(kind, nowUs, a, b, length);
  if (!openLink()) return false;
  openNetwork();
  runOwnFrames();
  return true;
}

/** The last call of `picket_event`. It forwards reports, switches the radio and the sensor, and sets the timer. */
export function closeEvent(): void {
  reportHolds();
  closeNetwork();
  endEvent();
}

/** Hands targets over between neighbours. Call it for every event; the readings' ranges need it too. */
export function runTracking(): void {
  runHandover();
  if (sensedTargets() > 0) keepListening();
}
