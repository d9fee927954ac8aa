// A tracking frame is a list of notices, one for each target. Under `interval` the sender's two ends come first.
import { BROADCAST } from "../kernel/abi";
import { passed } from "../kernel/clock";
import { self } from "../kernel/kernel";
import { inbox, inboxBytes, MAX_BODY_BYTES, outbox, sender, transmit } from "../net/link";
import { Port } from "../net/ports";
import { Policy } from "../records/tracking";
import { claimLifeUs, forgetRoll, MAX_PICKS, mustCallRoll, onClaim, onSpoken, ownScore, welcome } from "./election";
import { CANDIDATE, countRival, HOLDER, tracking } from "./policy";
import { sensing } from "./sensing";
import { learnSpeed } from "./sight";
import { addTarget, findTarget, MAX_TARGETS, noteClaim, Target, targetAt } from "./targets";

@unmanaged
class Notice {
  target: u16;
  /** A lease if it has the HOLDER bit, a release if 0, and otherwise a bid. */
  score: u16;
  /** The top half of the f32. */
  speedMmPerS: u16;
  phase: u8;
  /** The phase's picks, under the two flags. */
  picks: u8;
}

const OPENED: u8 = 0x80;
const ROLL_CALL: u8 = 0x40;
const NOTICE_BYTES: i32 = offsetof<Notice>();

function headerBytes(): i32 {
  return tracking.policy == Policy.Interval ? 8 : 0;
}

function followPhase(target: Target, notice: Notice): void {
  if (notice.phase == 0) return;
  if (target.phase == 0 || <i8>(notice.phase - target.phase) > 0) {
    // A node that knew no phase may have come in the middle of this one.
    target.candidate = target.depth != 0 && (target.phase != 0 || (notice.picks & OPENED) != 0);
    target.phase = notice.phase;
    target.picks = 0;
    // Its bid was for another phase, and rivals' bids are as stale: all start again.
    if (!target.holding) target.announced = 0;
  }
  if (notice.phase == target.phase) target.picks = max(target.picks, notice.picks & MAX_PICKS);
}

function hearNotice(notice: Notice): void {
  let target = findTarget(notice.target);
  if (!target) {
    if (notice.score == 0) return;
    target = addTarget(notice.target, false);
    if (!target) return;
    welcome(target);
  }
  followPhase(target, notice);
  learnSpeed(target, reinterpret<f32>(min<u32>(notice.speedMmPerS, 0x4f00) << 16));
  if (notice.picks & ROLL_CALL) {
    if (((notice.score & CANDIDATE) != 0) != target.candidate) return;
    const leftLeadMm = self.xMm - sensing.rangeMm - load<i32>(inbox);
    countRival(target, leftLeadMm, load<i32>(inbox, 4) - self.xMm - sensing.rangeMm, sender() < self.address);
    return;
  }
  const before = noteClaim(target, sender(), notice.score, claimLifeUs(notice.score));
  if (before < HOLDER && notice.score >= HOLDER) forgetRoll(target);
  onClaim(target, notice.score, sender());
}

export function hearFrame(): void {
  for (let at = headerBytes(); at + NOTICE_BYTES <= inboxBytes(); at += NOTICE_BYTES) {
    hearNotice(changetype<Notice>(inbox + at));
  }
}

function writeNotice(notice: Notice, target: Target): void {
  const rollCall = mustCallRoll(target);
  const score = ownScore(target);
  notice.target = target.id;
  notice.score = <u16>score;
  notice.speedMmPerS = <u16>(reinterpret<u32>(target.speedMmPerS) >> 16);
  notice.phase = target.phase;
  notice.picks = target.picks | (target.opened ? OPENED : 0) | (rollCall ? ROLL_CALL : 0);
  onSpoken(target, score, rollCall);
}

/** Sends the notices that are due, and renews leases early in the room that is left. */
export function sendFrame(): void {
  store<i32>(outbox, self.xMm - sensing.rangeMm);
  store<i32>(outbox, self.xMm + sensing.rangeMm, 4);
  let bytes = headerBytes();
  let written: u32 = 0;
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 0; i < MAX_TARGETS && bytes + NOTICE_BYTES <= MAX_BODY_BYTES; i++) {
      const target = targetAt(i);
      if (!target.used || !target.speaking || (written >> i) & 1) continue;
      if (pass == 0 ? !passed(target.speakUs) : !target.holding) continue;
      writeNotice(changetype<Notice>(outbox + bytes), target);
      bytes += NOTICE_BYTES;
      written |= 1 << i;
    }
  }
  transmit(Port.Tracking, BROADCAST, bytes, 0);
}
