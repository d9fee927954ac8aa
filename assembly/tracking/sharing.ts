// The frames of localization. After a header come the sender's ranges, or one track that it hands over.
import { BROADCAST } from "../kernel/abi";
import { self } from "../kernel/kernel";
import { inbox, inboxBytes, MAX_BODY_BYTES, outbox, transmit } from "../net/link";
import { Port } from "../net/ports";
import { copyMotion, isAlive, Motion } from "./filter";
import { copyMisfit, hearMisfit, misfit, Misfit } from "./misfit";
import { localization, round } from "./round";
import { hasRate, isSensed, rangeAtMomentMm } from "./sight";
import { findTarget, MAX_TARGETS, Target, targetAt } from "./targets";
import { addRange, gatheringTrack, MAX_TRACKS, Track, trackAt, TrackState } from "./tracks";

/** It begins with what the sender knows of the misfit. */
@unmanaged
class Header extends Misfit {
  /** Where the sender was at the round's instant. */
  xMm: f32;
  yMm: f32;
  /** Above the targets. */
  heightMm: f32;
  /** The low byte of the round's number. */
  round: u8;
  isHandover: bool;
}

@unmanaged
class SharedRange {
  rangeMm: f32;
  target: u16;
}

/** A target's filter, as it goes from one fixer to the next. */
@unmanaged
class Handover extends Motion {
  target: u16;
  roundsLeft: u8;
}

const HEADER_BYTES: i32 = offsetof<Header>();
const SHARED_RANGE_BYTES: i32 = offsetof<SharedRange>();
const HANDOVER_BYTES: i32 = offsetof<Handover>();
/** The path-loss law holds from about a metre, and an antenna is seldom nearer. */
const NEAR_FIELD_MM: f32 = 1000;

function takeRange(header: Header, shared: SharedRange): void {
  const target = findTarget(shared.target);
  if (target && target.rangesHeard < u8.MAX_VALUE) target.rangesHeard++;
  const track = gatheringTrack(shared.target);
  const range = track ? addRange(track) : null;
  if (!range) return;
  range.xMm = header.xMm;
  range.yMm = header.yMm;
  range.heightMm = header.heightMm;
  range.rangeMm = shared.rangeMm;
}

/** Takes in the body of another node's frame, or of this node's own. */
function takeRanges(body: usize, bytes: i32): void {
  for (let offset = HEADER_BYTES; offset + SHARED_RANGE_BYTES <= bytes; offset += SHARED_RANGE_BYTES) {
    takeRange(changetype<Header>(body), changetype<SharedRange>(body + offset));
  }
}

/** While holders change, two nodes may each have fixed the target. The surer estimate stands. */
function takeHandover(handover: Handover): void {
  const track = gatheringTrack(handover.target);
  if (!track || (isAlive(track) && track.variance <= handover.variance)) return;
  copyMotion(track, handover);
  track.roundsLeft = handover.roundsLeft;
}

export function hearSharing(): void {
  const header = changetype<Header>(inbox);
  if (inboxBytes() < HEADER_BYTES || header.round != <u8>round.number) return;
  hearMisfit(header);
  if (!header.isHandover) takeRanges(inbox, inboxBytes());
  else if (inboxBytes() >= HEADER_BYTES + HANDOVER_BYTES) takeHandover(changetype<Handover>(inbox + HEADER_BYTES));
}

/** Call for every entry when a round opens. */
export function forgetSharing(target: Target): void {
  target.rangesHeard = 0;
  target.rangeShared = false;
}

/** A ranging sensor's first reading has no rate yet, so it cannot be carried to the round's instant. */
function hasRangeToShare(target: Target): bool {
  if (!target.used || target.rangeShared) return false;
  return round.byStrength ? isSensed(target) : hasRate(target);
}

/** A tracker always gives its range. Other nodes only make up the number. */
function rangeIsWanted(target: Target): bool {
  const wanted = round.byStrength ? localization.wantedStrengths : localization.wantedRanges;
  return target.holding || target.rangesHeard < wanted;
}

function writeHeader(isHandover: bool): void {
  const header = changetype<Header>(outbox);
  copyMisfit(header, misfit);
  header.xMm = round.xMm;
  header.yMm = round.yMm;
  header.heightMm = round.byStrength ? NEAR_FIELD_MM : <f32>(self.zMm - localization.targetZMm);
  header.round = <u8>round.number;
  header.isHandover = isHandover;
}

/** Sends the ranges that are still wanted, as many as fit. False if there are none. */
function sendRanges(): bool {
  writeHeader(false);
  let bytes = HEADER_BYTES;
  for (let i = 0; i < MAX_TARGETS && bytes + SHARED_RANGE_BYTES <= MAX_BODY_BYTES; i++) {
    const target = targetAt(i);
    if (!hasRangeToShare(target) || !rangeIsWanted(target)) continue;
    const shared = changetype<SharedRange>(outbox + bytes);
    shared.rangeMm = rangeAtMomentMm(target, round.instantUs);
    shared.target = target.id;
    target.rangeShared = true;
    bytes += SHARED_RANGE_BYTES;
  }
  if (bytes == HEADER_BYTES) return false;
  takeRanges(outbox, bytes);
  transmit(Port.Ranges, BROADCAST, bytes, 0);
  return true;
}

function writeHandover(track: Track): void {
  assert(HEADER_BYTES + HANDOVER_BYTES <= MAX_BODY_BYTES, "a handover fits in a frame");
  const handover = changetype<Handover>(outbox + HEADER_BYTES);
  copyMotion(handover, track);
  handover.target = track.target;
  handover.roundsLeft = track.roundsLeft;
}

/** Hands one track over. False if there is none. */
function sendHandover(): bool {
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    if (track.state != TrackState.HandingOver) continue;
    track.state = TrackState.Free;
    writeHeader(true);
    writeHandover(track);
    transmit(Port.Ranges, BROADCAST, HEADER_BYTES + HANDOVER_BYTES, 0);
    return true;
  }
  return false;
}

/** Sends one frame, or ends this round's sharing. The link must be ready. */
export function share(): void {
  round.sharing = sendRanges() || sendHandover();
}
