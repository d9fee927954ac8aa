// A tracking frame is a list of notices, one for each target. The sender's place comes first.
import { BROADCAST } from "../kernel/abi";
import { after, isBefore, passed } from "../kernel/clock";
import { self } from "../kernel/kernel";
import { inbox, inboxBytes, MAX_BODY_BYTES, outbox, sender, transmit } from "../net/link";
import { Port } from "../net/ports";
import { hasSureRate, poolRates, TOP_SPEED_MM_PER_S } from "./course";
import { hasAnnounced, onAnnounced, onClaim, onPollAnswered, owesPollAnswer, ownScore } from "./election";
import { fromBfloat16, squared, toBfloat16 } from "./floats";
import { followPhase, MAX_PICKS } from "./phase";
import { countRival } from "./policy";
import { considerRelay, onRelayed, yieldRelay } from "./relay";
import { isCandidateScore, isLease, NO_CLAIM } from "./score";
import { sensing } from "./sensing";
import { hasRate } from "./sight";
import { addTarget, bitOfEntry, findTarget, MAX_TARGETS, Target, targetAt } from "./targets";
import { noteUnheard, renewUs, waitForFirstBids } from "./timing";

/** Where the sender is, and how far it senses. */
@unmanaged
class Header {
  xMm: i32;
  yMm: i32;
  reachMm: i32;
}

@unmanaged
class Notice {
  target: u16;
  /** Whose claim this is: the sender's, or one that it repeats. */
  address: u16;
  /** A lease, a bid, or NO_CLAIM for a release. */
  score: u16;
  /** Each a bfloat16. The range is 0 if the sender has no rate worth pooling. */
  speedMmPerS: u16;
  rangeMm: u16;
  rateMmPerS: u16;
  phase: u8;
  flagsAndPicks: u8;
}

/** The sender has just opened the phase. */
const OPENED_FLAG: u8 = 0x80;
/** The notice answers the poll, and claims nothing. */
const POLL_FLAG: u8 = 0x40;
const PICKS_MASK: u8 = 0x3f;
const HEADER_BYTES: i32 = offsetof<Header>();
const NOTICE_BYTES: i32 = offsetof<Notice>();

function hasFlag(notice: Notice, flag: u8): bool {
  return (notice.flagsAndPicks & flag) != 0;
}

/** Candidates are only rivals of each other, and so are the rest. */
function hearPollAnswer(target: Target, notice: Notice): void {
  if (isCandidateScore(notice.score) != target.candidate) return;
  const rival = changetype<Header>(inbox);
  const rightwardMm = rival.xMm - self.xMm;
  const longerMm = rival.reachMm - sensing.rangeMm;
  countRival(target, longerMm - rightwardMm, longerMm + rightwardMm, sender() < self.address);
}

function hearMotion(target: Target, notice: Notice): void {
  const other = changetype<Header>(inbox);
  // A bid stays as it is between readings, or rivals would chase each other's changes.
  const isBidding = hasAnnounced(target) && !target.holding;
  if (!hasRate(target)) {
    // The bits of every negative number, infinity and NaN are above those of the top speed.
    target.speedMmPerS = fromBfloat16(min<u32>(notice.speedMmPerS, toBfloat16(TOP_SPEED_MM_PER_S)));
  } else if (notice.rangeMm != 0 && !isBidding) {
    const squaredApartMm2 = squared(<f32>(other.xMm - self.xMm)) + squared(<f32>(other.yMm - self.yMm));
    poolRates(target, fromBfloat16(notice.rangeMm), fromBfloat16(notice.rateMmPerS), squaredApartMm2);
  }
}

function hearNotice(notice: Notice): void {
  if (notice.address == self.address) return;
  let target = findTarget(notice.target);
  if (!target) {
    if (notice.score == NO_CLAIM) return;
    target = addTarget(notice.target);
    if (!target && isLease(notice.score)) noteUnheard();
    if (!target) return;
    waitForFirstBids(target);
  }
  followPhase(target, notice.phase, notice.flagsAndPicks & PICKS_MASK, hasFlag(notice, OPENED_FLAG));
  hearMotion(target, notice);
  if (hasFlag(notice, POLL_FLAG)) return hearPollAnswer(target, notice);
  onClaim(target, notice.score, notice.address);
  if (notice.address == sender()) considerRelay(target, notice.score, notice.address);
  else yieldRelay(target, notice.address);
}

export function hearNotices(): void {
  for (let offset = HEADER_BYTES; offset + NOTICE_BYTES <= inboxBytes(); offset += NOTICE_BYTES) {
    hearNotice(changetype<Notice>(inbox + offset));
  }
}

function writeHeader(): void {
  const header = changetype<Header>(outbox);
  header.xMm = self.xMm;
  header.yMm = self.yMm;
  header.reachMm = sensing.rangeMm;
}

function writeNotice(offset: i32, target: Target, address: u16, score: u32): Notice {
  assert(MAX_PICKS <= PICKS_MASK, "the picks fit under the flags");
  const notice = changetype<Notice>(outbox + offset);
  notice.target = target.id;
  notice.address = address;
  notice.score = <u16>score;
  notice.speedMmPerS = toBfloat16(target.speedMmPerS);
  notice.rangeMm = hasSureRate(target) ? toBfloat16(target.rangeMm) : 0;
  notice.rateMmPerS = toBfloat16(target.rateMmPerS);
  notice.phase = target.phase;
  notice.flagsAndPicks = target.picks;
  return notice;
}

function writeOwnNotice(offset: i32, target: Target): void {
  const score = ownScore(target);
  const notice = writeNotice(offset, target, self.address, score);
  if (target.opened) notice.flagsAndPicks |= OPENED_FLAG;
  target.opened = false;
  target.speaking = false;
  if (owesPollAnswer(target)) {
    notice.flagsAndPicks |= POLL_FLAG;
    onPollAnswered(target);
  } else {
    onAnnounced(target, score);
  }
}

/** A lease that was renewed only lately would just lengthen the frame. */
function renewsSoon(target: Target): bool {
  return target.holding && target.speaking && isBefore(target.speakUs, after(renewUs() / 2));
}

function hasRoomAfter(bytes: i32): bool {
  return bytes + NOTICE_BYTES <= MAX_BODY_BYTES;
}

/** Sends the notices that are due, then others' claims to repeat, then early renewals. The link must be ready. */
export function sendNotices(): void {
  writeHeader();
  let bytes = HEADER_BYTES;
  let written: u32 = 0;
  for (let i = 0; i < MAX_TARGETS && hasRoomAfter(bytes); i++) {
    const target = targetAt(i);
    if (!target.used || !target.speaking || !passed(target.speakUs)) continue;
    writeOwnNotice(bytes, target);
    bytes += NOTICE_BYTES;
    written |= bitOfEntry(i);
  }
  for (let i = 0; i < MAX_TARGETS && hasRoomAfter(bytes); i++) {
    const target = targetAt(i);
    if (!target.relaying) continue;
    writeNotice(bytes, target, target.relayedAddress, target.relayedScore);
    bytes += NOTICE_BYTES;
    onRelayed(target);
  }
  for (let i = 0; i < MAX_TARGETS && hasRoomAfter(bytes); i++) {
    const target = targetAt(i);
    if (!renewsSoon(target) || (written & bitOfEntry(i)) != 0) continue;
    writeOwnNotice(bytes, target);
    bytes += NOTICE_BYTES;
  }
  transmit(Port.Tracking, BROADCAST, bytes, 0);
}
