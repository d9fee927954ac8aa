// Fixes positions in rounds of the network's time. Nodes broadcast their ranges, all reckoned for one instant, and one
// of each target's trackers, its fixer, puts them together. docs/localization.md tells the story.
import { EventKind } from "../kernel/abi";
import { after, due, since } from "../kernel/clock";
import { event } from "../kernel/event";
import { readSetting, reportRecord, self } from "../kernel/kernel";
import { mix } from "../kernel/random";
import { takeSlice } from "../kernel/slices";
import { collectRecord } from "../net/collection";
import { Urgency } from "../net/queue";
import { networkTimeUs } from "../net/freshness";
import { linkReady, receivedOn } from "../net/link";
import { Port } from "../net/ports";
import { FIX_REPORT, FixReport, LOCALIZATION_SETTING } from "../records/localization";
import { followCarrier } from "./carrier";
import { AXES, isAlive } from "./filter";
import { isPlaceHeld, localization, notePlace, round, scheduleRound } from "./round";
import { isLease } from "./score";
import { scannedStrengths } from "./sensing";
import { forgetSharing, hearSharing, share } from "./sharing";
import { claimAt, MAX_CLAIMS, MAX_TARGETS, Target, targetAt } from "./targets";
import { sensedTargets } from "./tracker";
import { advanceTracks, dividePool, gatherFor, MAX_TRACKS, Track, trackAt, TrackState } from "./tracks";
import { advanceFix, beginFix } from "./trilateration";

const fix = changetype<FixReport>(memory.data(offsetof<FixReport>(), 4));

/** Of the two 16-bit numbers side by side. */
function hashOf(target: u16, address: u16): u32 {
  return mix(((<u32>target) << 16) | address);
}

/** Of the holders, the one with the least hash: all agree on it without a word, and a crowd's work is spread. */
function isFixer(target: Target): bool {
  if (!target.holding) return false;
  const ownHash = hashOf(target.id, self.address);
  for (let i = 0; i < MAX_CLAIMS; i++) {
    const claim = claimAt(target, i);
    if (isLease(claim.score) && hashOf(target.id, claim.address) < ownHash) return false;
  }
  return true;
}

function openRound(number: u32, startUs: u32): void {
  round.number = number;
  advanceTracks();
  let gathering = 0;
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    forgetSharing(target);
    if (isFixer(target) && gatherFor(target.id)) gathering++;
  }
  dividePool(gathering);
  round.isFixer = gathering > 0;
  round.fixing = round.isFixer;
  scheduleRound(startUs);
}

/** Opens the round in which the network's time lies, if it is not open, and asks to be woken for the next. */
function keepRounds(): void {
  const periodUs = localization.periodUs;
  const number = <u32>(networkTimeUs() / periodUs);
  const elapsedUs = <u32>networkTimeUs() - number * periodUs;
  const startUs = event.nowUs - elapsedUs;
  due(startUs + periodUs);
  if (number != round.number) openRound(number, startUs);
}

function reportFix(track: Track): void {
  fix.xMm = track.xMm;
  fix.yMm = track.yMm;
  fix.uncertaintyMm = sqrt(track.variance * AXES);
  fix.ageUs = since(round.instantUs);
  fix.target = track.target;
  fix.ranges = track.rangeCount;
  reportRecord(FIX_REPORT, fix);
  collectRecord(Urgency.Sample, FIX_REPORT, fix);
}

/** One track after another, in slices. A fix that the round's end overtakes is dropped. */
function fixPositions(): void {
  if (!round.fixing || !due(round.fixUs)) return;
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    if (track.state == TrackState.Gathering) track.state = beginFix(track) ? TrackState.Fixing : TrackState.Done;
    while (track.state == TrackState.Fixing) {
      if (!takeSlice()) return;
      if (!advanceFix(track)) continue;
      track.state = TrackState.Done;
      if (isAlive(track)) reportFix(track);
    }
  }
  round.fixing = false;
}

/** A scan of a crowd is a long event already, so sharing waits for the next. */
function shareMomentUs(): u32 {
  return event.kind == EventKind.Scan ? after(1) : round.shareUs;
}

/** Call for every event, after tracking. */
export function runLocalization(): void {
  readSetting(LOCALIZATION_SETTING, localization);
  followCarrier();
  if (event.kind == EventKind.Scan) round.byStrength = scannedStrengths();
  const enabled = localization.periodUs != 0;
  const hasWork = enabled && (sensedTargets() > 0 || round.isFixer || round.sharing);
  if (!hasWork || !isPlaceHeld()) notePlace();
  if (!hasWork) return;

  keepRounds();
  if (receivedOn(Port.Ranges)) hearSharing();
  if (round.sharing && due(shareMomentUs()) && linkReady()) share();
  fixPositions();
}
