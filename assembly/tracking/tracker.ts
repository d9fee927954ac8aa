// Tracking's part in each event: readings and notices come in, every target is decided on, and notices go out.
import { EventKind } from "../kernel/abi";
import { after, due, NO_WAIT, swapWait } from "../kernel/clock";
import { event } from "../kernel/event";
import { readSetting, reportRecord } from "../kernel/kernel";
import { linkReady, receivedOn } from "../net/link";
import { Port } from "../net/ports";
import { SENSING_SETTING } from "../records/node";
import { TARGETS_FULL_REPORT, TargetsFullReport, TRACKING_SETTING } from "../records/tracking";
import { decide, drawSalt, onReading } from "./election";
import { assumeSetting } from "./loss";
import { hearNotices, sendNotices } from "./notices";
import { tracking } from "./policy";
import { readingCount, readingRangeMm, readingTarget, sensing } from "./sensing";
import { isSensed } from "./sight";
import { addSensedTarget, bitOfEntry, findTarget, MAX_TARGETS, Target, targetAt } from "./targets";
import { listenIfCrowded, waitForFirstBids } from "./timing";

@unmanaged
class Tracker {
  /** The set of entries whose targets this node holds. */
  held: u32;
  /** While `waiting`, the earliest deadline of any target. */
  nextUs: u32;
  waiting: bool;
  /** A notice was due at the last event. */
  mustSpeak: bool;
  sensed: u8;
  /** The last scan had a target for which there was no room. */
  overflowing: bool;
}

const tracker = changetype<Tracker>(memory.data(offsetof<Tracker>(), 4));
const fullReport = changetype<TargetsFullReport>(memory.data(offsetof<TargetsFullReport>(), 4));

/** Targets that this node senses. While there are any, it must listen. */
export function sensedTargets(): i32 {
  return tracker.sensed;
}

export function heldTargets(): i32 {
  return popcnt(tracker.held);
}

export function heldEntries(): u32 {
  return tracker.held;
}

/** Null if the target is new and there is no room for it. */
function entryForSensed(id: u16): Target | null {
  const known = findTarget(id);
  if (known) return known;
  const added = addSensedTarget(id);
  if (!added) return null;
  waitForFirstBids(added);
  listenIfCrowded(added);
  return added;
}

/** Reports only the first target of a spell without room. */
function noteOverflow(id: u16): void {
  if (tracker.overflowing) return;
  tracker.overflowing = true;
  fullReport.target = id;
  reportRecord(TARGETS_FULL_REPORT, fullReport);
}

function onScan(): void {
  let allFitted = true;
  for (let i = 0; i < readingCount(); i++) {
    const target = entryForSensed(readingTarget(i));
    if (target) {
      onReading(target, readingRangeMm(i));
    } else {
      allFitted = false;
      noteOverflow(readingTarget(i));
    }
  }
  if (allFitted) tracker.overflowing = false;
}

function decideAll(): void {
  const othersWaitUs = swapWait(NO_WAIT);
  tracker.mustSpeak = false;
  tracker.sensed = 0;
  tracker.held = 0;
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    if (!target.used) continue;
    if (decide(target)) tracker.mustSpeak = true;
    if (isSensed(target)) tracker.sensed++;
    if (target.holding) tracker.held |= bitOfEntry(i);
  }
  const waitUs = swapWait(othersWaitUs);
  tracker.nextUs = after(waitUs);
  tracker.waiting = waitUs != NO_WAIT;
  if (tracker.waiting) due(tracker.nextUs);
}

/** Call for every event, after the link. The profile switches the radio and the sensor. */
export function runTracking(): void {
  if (readSetting(SENSING_SETTING, sensing)) assumeSetting();
  readSetting(TRACKING_SETTING, tracking);
  const scanned = event.kind == EventKind.Scan;
  const heard = receivedOn(Port.Tracking);
  if (event.kind == EventKind.Boot) drawSalt();
  if (scanned) onScan();
  if (heard) hearNotices();
  // Most events bear on no target, and going through the table would be most of their cost.
  if (scanned || heard || tracker.mustSpeak || (tracker.waiting && due(tracker.nextUs))) decideAll();
  // The `sent` event that follows sets the timer for whatever speaking has made due.
  if (tracker.mustSpeak && linkReady()) sendNotices();
}
