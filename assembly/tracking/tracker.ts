import { EventKind } from "../kernel/abi";
import { due } from "../kernel/clock";
import { event } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { random } from "../kernel/random";
import { linkReady, receivedOn } from "../net/link";
import { Port } from "../net/ports";
import { SENSING_SETTING } from "../records/node";
import { TARGETS_FULL_REPORT } from "../records/tracking";
import { decide, onMissing, onReading, reportTarget, salt, welcome } from "./election";
import { hearFrame, sendFrame } from "./frames";
import { readTrackingSetting } from "./policy";
import { readingCount, readingRangeMm, readingTarget, sensing } from "./sensing";
import { addTarget, findTarget, MAX_TARGETS, targetAt } from "./targets";

@unmanaged
class Tracker {
  sensed: u8;
  held: u8;
  overflowing: bool;
}

const tracker = changetype<Tracker>(memory.data(offsetof<Tracker>()));

/** Targets that this node senses. While there are any, it must listen. */
export function sensedTargets(): i32 {
  return tracker.sensed;
}

export function heldTargets(): i32 {
  return tracker.held;
}

function onScan(): void {
  let overflowing = false;
  for (let i = 0; i < readingCount(); i++) {
    const id = readingTarget(i);
    let target = findTarget(id);
    if (!target) {
      target = addTarget(id, true);
      if (!target) {
        if (!tracker.overflowing && !overflowing) reportTarget(TARGETS_FULL_REPORT, id);
        overflowing = true;
        continue;
      }
      welcome(target);
    }
    onReading(target, readingRangeMm(i));
  }
  tracker.overflowing = overflowing;
}

/** Call for every event, after the link. The profile switches the radio and the sensor. */
export function runTracking(): void {
  readSetting(SENSING_SETTING, sensing);
  readTrackingSetting();
  if (event.kind == EventKind.Boot) store<u32>(salt, random());
  if (event.kind == EventKind.Scan) onScan();
  if (receivedOn(Port.Tracking)) hearFrame();

  let mustSpeak = false;
  tracker.sensed = tracker.held = 0;
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    if (!target.used) continue;
    // Scans stop when nothing is in range or the sensor is off, so silence counts as a miss too.
    const silentUs = target.seenUs + sensing.graceUs + sensing.periodUs * 2;
    if (target.depth != 0 && (due(silentUs) || event.kind == EventKind.Scan)) onMissing(target);
    if (decide(target)) mustSpeak = true;
    if (target.depth != 0) tracker.sensed++;
    if (target.holding) tracker.held++;
  }
  // The `sent` event that follows sets the timer for whatever speaking has made due.
  if (mustSpeak && linkReady()) sendFrame();
}
