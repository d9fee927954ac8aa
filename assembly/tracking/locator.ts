// Fixes positions in rounds of the network's time. Nodes broadcast their ranges, all reckoned for one instant, and one
// of each target's trackers puts them together. docs/localization.md tells the story.
import { BROADCAST, EventKind } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { after, due, since } from "../kernel/clock";
import { event, mailbox } from "../kernel/event";
import { readSetting, self } from "../kernel/kernel";
import { report } from "../kernel/picket";
import { mix, randomBelow } from "../kernel/random";
import { collect } from "../net/collection";
import { networkTimeUs } from "../net/freshness";
import { inbox, inboxBytes, linkReady, linkSetting, MAX_BODY_BYTES, outbox, receivedOn, transmit } from "../net/link";
import { Port } from "../net/ports";
import { FIX_REPORT, FixReport, LOCALIZATION_SETTING, PLACE_SETTING, PlaceSetting } from "../records/localization";
import { HOLDER } from "./policy";
import { ROUGH_MEMORY_US } from "./sight";
import { claimAt, findTarget, MAX_CLAIMS, MAX_TARGETS, Target, targetAt } from "./targets";
import { heldTargets, sensedTargets } from "./tracker";
import { Duty, FILTER_BYTES, localization, MAX_RANGES, MAX_TRACKS, predict, rangeAt } from "./tracks";
import { Track, trackAt, trackFor } from "./tracks";
import { trilaterate } from "./trilateration";

/** In slots from the start of a round: trackers speak first, then the others, and then fixes are made. */
const TRACKER_SLOTS: u32 = 24;
const INSTANT_SLOT: u32 = 24;
const SHARING_SLOTS: u32 = 72;
const FIRST_FIX_SLOT: u32 = 80;
const FIXING_SLOTS: u32 = 32;
/** A target's `rangesHeard` once this node has given its own. */
const SHARED: u8 = 255;
/** The path-loss law holds from about a metre, and an antenna is seldom nearer. */
const NEAR_FIELD_MM: f32 = 1000;

/** Opens a frame. After it come the sender's ranges, or one track that it hands over. */
@unmanaged
class Header {
  xMm: f32;
  yMm: f32;
  heightMm: f32;
  round: u8;
  handover: bool;
}

@unmanaged
class SharedRange {
  rangeMm: f32;
  target: u16;
}

@unmanaged
class Round {
  number: u32;
  instantUs: u32;
  shareUs: u32;
  fixUs: u32;
  /** Ranges that each track has room for. */
  quota: u8;
  /** Whether any track is in use. */
  busy: bool;
  sharing: bool;
  byStrength: bool;
}

const HEADER_BYTES: i32 = offsetof<Header>();
const SHARED_BYTES: i32 = offsetof<SharedRange>();
const round = changetype<Round>(memory.data(offsetof<Round>()));
const fix = changetype<FixReport>(memory.data(offsetof<FixReport>()));

/** Of the holders, the one with the least hash: all agree on it without a word, and a crowd's work is spread. */
function isFixer(target: Target): bool {
  const salt = (<u32>target.id) << 16;
  for (let i = 0; i < MAX_CLAIMS; i++) {
    const claim = claimAt(target, i);
    if (claim.score >= HOLDER && mix(salt | claim.address) < mix(salt | self.address)) return false;
  }
  return target.used && target.holding;
}

function openRound(startUs: u32): void {
  const slotUs = linkSetting.slotUs;
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    predict(track);
    track.duty = <u8>(track.duty >= <u8>Duty.Gather && track.life != 0 ? Duty.HandOver : Duty.Free);
  }
  let count = 0;
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    target.rangesHeard = 0;
    const track = isFixer(target) ? trackFor(target.id) : null;
    if (!track) continue;
    if (track.duty == Duty.Free) track.life = 0;
    track.duty = <u8>Duty.Gather;
    track.target = target.id;
    track.rangeCount = 0;
    track.firstRange = <u16>count;
    count++;
  }
  round.quota = <u8>(MAX_RANGES / max(count, 1));
  for (let i = 0; i < MAX_TRACKS; i++) trackAt(i).firstRange *= round.quota;
  round.busy = count > 0;
  round.sharing = since(startUs) < SHARING_SLOTS * slotUs;
  round.instantUs = startUs + INSTANT_SLOT * slotUs;
  round.fixUs = startUs + FIRST_FIX_SLOT * slotUs + randomBelow(FIXING_SLOTS * slotUs);
  round.shareUs =
    startUs +
    (heldTargets() > 0
      ? randomBelow(TRACKER_SLOTS * slotUs)
      : TRACKER_SLOTS * slotUs + randomBelow((SHARING_SLOTS - TRACKER_SLOTS) * slotUs));
}

function gathering(target: u32): Track | null {
  const track = trackFor(target);
  return track && track.duty == Duty.Gather ? track : null;
}

/** Takes in another node's frame, or this node's own. */
function hear(body: usize, bytes: i32): void {
  const header = changetype<Header>(body);
  if (header.round != <u8>round.number) return;
  if (header.handover) {
    const given = changetype<Track>(body + HEADER_BYTES);
    const track = gathering(given.target);
    if (track && track.life == 0 && bytes >= HEADER_BYTES + FILTER_BYTES) {
      copyBytes(changetype<usize>(track), changetype<usize>(given), FILTER_BYTES);
    }
    return;
  }
  for (let at = HEADER_BYTES; at + SHARED_BYTES <= bytes; at += SHARED_BYTES) {
    const shared = changetype<SharedRange>(body + at);
    const target = findTarget(shared.target);
    if (target && target.rangesHeard < SHARED - 1) target.rangesHeard++;
    const track = gathering(shared.target);
    if (!track || track.rangeCount >= round.quota) continue;
    const range = rangeAt(track, track.rangeCount++);
    copyBytes(changetype<usize>(range), body, offsetof<Header>("round"));
    range.rangeMm = shared.rangeMm;
  }
}

/** Writes the ranges that are still wanted, as many as fit, and returns where they end. */
function writeRanges(): i32 {
  const wanted = round.byStrength ? localization.wantedStrengths : localization.wantedRanges;
  let bytes = HEADER_BYTES;
  for (let i = 0; i < MAX_TARGETS && bytes + SHARED_BYTES <= MAX_BODY_BYTES; i++) {
    const target = targetAt(i);
    // A sensor's first range has no rate yet, so it cannot be carried to the round's instant.
    if (!target.used || target.depth < (round.byStrength ? 1 : 2)) continue;
    if (target.rangesHeard >= (target.holding ? SHARED : wanted)) continue;
    const shared = changetype<SharedRange>(outbox + bytes);
    const seconds = <f32>(<i32>(round.instantUs - target.seenUs)) * 1e-6;
    shared.rangeMm = abs(target.rangeMm + target.rateMmPerS * seconds);
    shared.target = target.id;
    target.rangesHeard = SHARED;
    bytes += SHARED_BYTES;
  }
  return bytes;
}

/** Sends one frame, or ends this round's sharing. */
function share(): void {
  const header = changetype<Header>(outbox);
  header.xMm = <f32>self.xMm;
  header.yMm = <f32>self.yMm;
  header.heightMm = round.byStrength ? NEAR_FIELD_MM : <f32>(self.zMm - localization.targetZMm);
  header.round = <u8>round.number;
  header.handover = false;
  let bytes = writeRanges();
  hear(outbox, bytes);
  for (let i = 0; i < MAX_TRACKS && bytes == HEADER_BYTES; i++) {
    const track = trackAt(i);
    if (track.duty != Duty.HandOver) continue;
    track.duty = <u8>Duty.Free;
    header.handover = true;
    copyBytes(outbox + bytes, changetype<usize>(track), FILTER_BYTES);
    bytes += FILTER_BYTES;
  }
  round.sharing = bytes > HEADER_BYTES;
  if (round.sharing) transmit(Port.Ranges, BROADCAST, bytes, 0);
}

/** One fix at a time, so that no event keeps a small processor for long. */
function fixPositions(): void {
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    if (track.duty != Duty.Gather) continue;
    if (!due(round.fixUs)) return;
    round.fixUs = after(linkSetting.slotUs);
    track.duty = <u8>Duty.Done;
    if (!trilaterate(track, round.byStrength ? localization.spread : 0)) continue;
    fix.xMm = track.xMm;
    fix.yMm = track.yMm;
    fix.uncertaintyMm = sqrt(track.variance * 2);
    fix.ageUs = since(round.instantUs) + (round.byStrength ? ROUGH_MEMORY_US : 0);
    fix.target = track.target;
    fix.ranges = <u8>track.rangeCount;
    report(FIX_REPORT, changetype<usize>(fix), offsetof<FixReport>());
    collect(FIX_REPORT, changetype<usize>(fix), offsetof<FixReport>());
  }
}

/** Call for every event, after tracking. */
export function runLocalization(): void {
  readSetting(LOCALIZATION_SETTING, localization);
  if (event.kind == EventKind.Command && event.a == PLACE_SETTING) {
    copyBytes(changetype<usize>(self), mailbox, min(event.length, <i32>offsetof<PlaceSetting>()));
  }
  if (event.kind == EventKind.Scan) round.byStrength = event.a != 0;
  const periodUs = localization.periodUs;
  if (periodUs == 0 || (sensedTargets() == 0 && !round.busy && !round.sharing)) return;

  const number = <u32>(networkTimeUs() / periodUs);
  const startUs = event.nowUs - (<u32>networkTimeUs() - number * periodUs);
  due(startUs + periodUs);
  if (number != round.number) openRound(startUs);
  round.number = number;
  if (receivedOn(Port.Ranges)) hear(inbox, inboxBytes());
  if (round.sharing && due(round.shareUs) && linkReady()) share();
  fixPositions();
}
