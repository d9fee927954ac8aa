// Tells the gateway of the targets that this node takes up and lets go.
import { EventKind } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { collectRecord } from "../net/collection";
import { isBackedUp, Urgency } from "../net/queue";
import { hasGateway } from "../net/setting";
import { HOLD_REPORT, HoldReport, RELEASE_REPORT, ReleaseReport } from "../records/tracking";
import { bitOfEntry, MAX_TARGETS, Target, targetAt } from "./targets";
import { renewalsUs } from "./timing";
import { heldEntries } from "./tracker";

const DOUBTED_RENEWALS: u32 = 2;

@unmanaged
class Holds {
  /** The set of entries whose targets the gateway was told are held. */
  told: u32;
  /** While `doubting`, when new holds are believed. */
  doubtEndsUs: u32;
  doubting: bool;
}

const holds = changetype<Holds>(memory.data(offsetof<Holds>(), 4));
const holdReport = changetype<HoldReport>(memory.data(offsetof<HoldReport>(), 4));
const releaseReport = changetype<ReleaseReport>(memory.data(offsetof<ReleaseReport>(), 4));

function collectHold(target: Target): void {
  holds.told |= bitOfEntry(target.index);
  holdReport.target = target.id;
  collectRecord(Urgency.Alarm, HOLD_REPORT, holdReport);
}

function collectRelease(target: Target): void {
  holds.told &= ~bitOfEntry(target.index);
  releaseReport.target = target.id;
  collectRecord(Urgency.Alarm, RELEASE_REPORT, releaseReport);
}

/**
 * A crowded channel makes holds that end at the rival's next lease, and reports of them would crowd it more. So while
 * reports are backed up, a new hold is only told of if it lasts.
 */
function believesHolds(): bool {
  if (!holds.doubting) holds.doubtEndsUs = after(isBackedUp() ? renewalsUs(DOUBTED_RENEWALS) : 0);
  holds.doubting = !due(holds.doubtEndsUs);
  return !holds.doubting;
}

/** Call for every event, just before `closeNetwork`. */
export function reportHolds(): void {
  if (event.kind == EventKind.Setting || !hasGateway()) return;
  if (heldEntries() == holds.told && !holds.doubting) return;
  const believes = believesHolds();
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    const toldHeld = (holds.told & bitOfEntry(i)) != 0;
    if (target.holding && !toldHeld && believes) collectHold(target);
    if (!target.holding && toldHeld) collectRelease(target);
  }
}
