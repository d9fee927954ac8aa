// A tracking frame is a list of notices, one for each target. The sender's place comes first.
import { BROADCAST } from "../kernel/abi";
import { passed } from "../kernel/clock";
import { self } from "../kernel/kernel";
import { inbox, inboxBytes, MAX_BODY_BYTES, outbox, sender, transmit } from "../net/link";
import { Port } from "../net/ports";
import { hasSureRate, poolRates } from "./course";
import { onAnnounced, onClaim, onPollAnswered, owesPollAnswer, ownScore } from "./election";
import { fromBfloat16, squared, toBfloat16 } from "./floats";
import { followPhase, MAX_PICKS } from "./phase";
import { countRival } from "./policy";
import { isCandidateScore, NO_CLAIM } from "./score";
import { sensing } from "./sensing";
import { hasRate } from "./sight";
import { addTarget, bitOfEntry, findTarget, MAX_TARGETS, Target, targetAt } from "./targets";
import { waitForFirstBids } from "./timing";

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
/** 2^31 as a bfloat16. The bits of every negative number, infinity and NaN are above it. */
const MAX_SPEED_BITS: u32 = 0x4f00;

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

/** A node with no rate of its own takes the sender's word for the speed. */
function hearMotion(target: Target, notice: Notice): void {
  const other = changetype<Header>(inbox);
  if (!hasRate(target)) {
    target.speedMmPerS = fromBfloat16(min<u32>(notice.speedMmPerS, MAX_SPEED_BITS));
  } else if (notice.rangeMm != 0) {
    const squaredApartMm2 = squared(<f32>(other.xMm - self.xMm)) + squared(<f32>(other.yMm - self.yMm));
    poolRates(target, fromBfloat16(notice.rangeMm), fromBfloat16(notice.rateMmPerS), squaredApartMm2);
  }
}

function hearNotice(notice: Notice): void {
  let target = findTarget(notice.target);
  if (!target) {
    if (notice.score == NO_CLAIM) return;
    target = addTarget(notice.target);
    if (!target) return;
    waitForFirstBids(target);
  }
  followPhase(target, notice.phase, notice.flagsAndPicks & PICKS_MASK, hasFlag(notice, OPENED_FLAG));
  hearMotion(target, notice);
  if (hasFlag(notice, POLL_FLAG)) hearPollAnswer(target, notice);
  else onClaim(target, notice.score, sender());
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

function writeNotice(offset: i32, target: Target): void {
  assert(MAX_PICKS <= PICKS_MASK, "the picks fit under the flags");
  const notice = changetype<Notice>(outbox + offset);
  const score = ownScore(target);
  notice.target = target.id;
  notice.score = <u16>score;
  notice.speedMmPerS = toBfloat16(target.speedMmPerS);
  notice.rangeMm = hasSureRate(target) ? toBfloat16(target.rangeMm) : 0;
  notice.rateMmPerS = toBfloat16(target.rateMmPerS);
  notice.phase = target.phase;
  notice.flagsAndPicks = target.picks;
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

function hasRoomAfter(bytes: i32): bool {
  return bytes + NOTICE_BYTES <= MAX_BODY_BYTES;
}

/** Sends the notices that are due, and renews leases early in the room that is left. The link must be ready. */
export function sendNotices(): void {
  writeHeader();
  let bytes = HEADER_BYTES;
  let written: u32 = 0;
  for (let i = 0; i < MAX_TARGETS && hasRoomAfter(bytes); i++) {
    const target = targetAt(i);
    if (!target.used || !target.speaking || !passed(target.speakUs)) continue;
    writeNotice(bytes, target);
    bytes += NOTICE_BYTES;
    written |= bitOfEntry(i);
  }
  for (let i = 0; i < MAX_TARGETS && hasRoomAfter(bytes); i++) {
    const target = targetAt(i);
    if (!target.holding || !target.speaking || (written & bitOfEntry(i)) != 0) continue;
    writeNotice(bytes, target);
    bytes += NOTICE_BYTES;
  }
  transmit(Port.Tracking, BROADCAST, bytes, 0);
}
