// One node's side of the choice of a target's trackers. There is no referee; docs/tracking.md tells the story.
import { ReadingUnit } from "../kernel/abi";
import { after, due, passed, since } from "../kernel/clock";
import { event } from "../kernel/event";
import { self } from "../kernel/kernel";
import { report } from "../kernel/picket";
import { mix, randomBelow } from "../kernel/random";
import { linkSetting } from "../net/link";
import { HOLD_REPORT, Policy, RELEASE_REPORT } from "../records/tracking";
import {
  CANDIDATE,
  challenges,
  HOLDER,
  prefersCandidates,
  scoreOf,
  TOP_RANK,
  tracking,
  trustsPrediction,
} from "./policy";
import { sensing } from "./sensing";
import { observe, observeRoughly, predictedStay } from "./sight";
import { claimAt, claimsAbove, expireClaims, holderCount, MAX_CLAIMS, standing, Target } from "./targets";

/** Bids are spread over this many slots, best first, so that the best silences most of the others. */
const BACKOFF_SLOTS: u32 = 6;
/** A bid stands this long before it wins, so that a better one, or a holder, can answer it. */
const SETTLE_SLOTS: u32 = 5;
const ROLL_CALL_SLOTS: u32 = 32;
const RENEW_SLOTS: u32 = 100;
export const MAX_PICKS: u8 = 63;

/** Drawn at boot, so that no path can be planned against this node's ranks. */
export const salt: usize = memory.data(4);

function slots(count: u32): u32 {
  return count * linkSetting.slotUs;
}

export function renewUs(): u32 {
  return slots(RENEW_SLOTS);
}

/** How long the others honour a claim: a lease outlives three lost renewals, and a bid one lost repeat. */
export function claimLifeUs(score: u32): u32 {
  return score >= HOLDER ? renewUs() * 4 + slots(SETTLE_SLOTS) : sensing.periodUs * 2 + slots(2 * SETTLE_SLOTS);
}

export function reportTarget(tag: i32, id: u16): void {
  const record = memory.data(2);
  store<u16>(record, id);
  report(tag, record, 2);
}

/** Brings this node's next word on the target forward to within `delayUs`, plus a jitter. */
export function speakWithin(target: Target, delayUs: u32): void {
  const atUs = after(delayUs + randomBelow(linkSetting.slotUs));
  if (!target.speaking || <i32>(atUs - target.speakUs) < 0) target.speakUs = atUs;
  target.speaking = true;
}

function waitAtLeast(target: Target, delayUs: u32): void {
  if (!target.waiting || <i32>(after(delayUs) - target.waitUs) > 0) target.waitUs = after(delayUs);
  target.waiting = true;
}

/** Under `interval` rivals end their roll calls at different times, so they need longer to answer. */
function answerUs(usualSlots: u32): u32 {
  return slots(tracking.policy == Policy.Interval ? ROLL_CALL_SLOTS : usualSlots);
}

/** A target that is new to the network waits until every node has had a scan, and time to bid. */
export function welcome(target: Target): void {
  waitAtLeast(target, sensing.periodUs + answerUs(BACKOFF_SLOTS + 2));
}

function nextPhase(target: Target): u8 {
  return (target.phase % 255) + 1;
}

/** What this node would say of the target now. */
export function ownScore(target: Target): u32 {
  if (target.depth == 0) return 0;
  // A node that is no candidate can only win by opening the next phase, so it draws that phase's lot.
  const phase = target.candidate ? target.phase : nextPhase(target);
  const score = scoreOf(target, <f32>sensing.rangeMm, mix(load<u32>(salt) + target.id) + phase);
  return target.holding && !target.leaving ? score | HOLDER : score;
}

export function mustCallRoll(target: Target): bool {
  return tracking.policy == Policy.Interval && !target.called && !target.holding && target.depth != 0;
}

/** A pick ends the roll call; the next vacancy has its own. */
export function forgetRoll(target: Target): void {
  target.furtherLeft = target.furtherRight = 0;
  target.called = false;
}

/** Whether this node is among the k best. A challenger is measured against the holders as if it were one. */
function leads(target: Target): bool {
  const score = ownScore(target);
  if (score == 0) return false;
  if (claimsAbove(target, score, self.address) < <i32>tracking.k) return true;
  if (!target.challenging) return false;
  return claimsAbove(target, score, self.address) == holderCount(target);
}

function changeHold(target: Target, holding: bool): void {
  target.holding = holding;
  target.leaving = 0;
  target.challenging = target.nearer = false;
  target.repeats = 1;
  reportTarget(holding ? HOLD_REPORT : RELEASE_REPORT, target.id);
  speakWithin(target, 0);
}

function take(target: Target): void {
  if (target.phase == 0 || (!target.candidate && prefersCandidates(target))) {
    target.phase = nextPhase(target);
    target.picks = 0;
    target.candidate = target.opened = true;
  }
  if (target.picks < MAX_PICKS) target.picks++;
  forgetRoll(target);
  changeHold(target, true);
}

function weakestHolderRank(target: Target): u32 {
  let rank = TOP_RANK;
  for (let i = 0; i < MAX_CLAIMS; i++) {
    const score: u32 = claimAt(target, i).score;
    if (score >= HOLDER) rank = min(rank, score & TOP_RANK);
  }
  return rank;
}

export function onReading(target: Target, rangeMm: f32): void {
  if (event.a == ReadingUnit.Millimetres) observe(target, rangeMm, after(0), <f32>sensing.noiseMm);
  else observeRoughly(target, rangeMm, after(0));
  target.fresh = true;
  let changed: bool;
  if (target.holding) {
    // A successor needs up to a period for a fresh reading, and this node's next chance to ask is a period away.
    const noticeUs = sensing.periodUs * 2 + slots(SETTLE_SLOTS);
    const leaving = trustsPrediction(target) && predictedStay(target, <f32>sensing.rangeMm) * 1e6 < <f32>noticeUs;
    changed = leaving || target.leaving != 0 || tracking.policy == Policy.Hysteresis;
    // If the target stays after all, every fourth word is a lease again, so that two who both ask do not both stay.
    target.leaving = leaving ? (target.leaving + 1) & 3 : 0;
  } else {
    if (tracking.policy == Policy.Hysteresis) target.challenging = challenges(target, weakestHolderRank(target));
    changed = target.announced != 0;
  }
  if (changed) speakWithin(target, 0);
}

export function onMissing(target: Target): void {
  if (target.depth == 0 || since(target.seenUs) <= sensing.graceUs) return;
  target.depth = 0;
  target.candidate = target.challenging = target.nearer = false;
  if (target.holding) changeHold(target, false);
  else if (target.announced != 0) speakWithin(target, 0);
}

/** A node that claims what is already taken has missed something: those who outrank it say so again. */
export function onClaim(target: Target, score: u32, address: u32): void {
  if (score == 0 || target.announced == 0 || !leads(target)) return;
  const outranked = standing(ownScore(target), self.address) > standing(score, address);
  if (outranked && claimsAbove(target, score, address) + 1 >= <i32>tracking.k) speakWithin(target, 0);
}

/** Call when `score` has gone into a frame. */
export function onSpoken(target: Target, score: u32, rollCall: bool): void {
  target.speaking = target.opened = false;
  if (rollCall) {
    target.called = true;
    return;
  }
  if (target.announced == 0) waitAtLeast(target, answerUs(SETTLE_SLOTS));
  target.announced = <u16>score;
  if (target.repeats > 0) {
    target.repeats--;
    speakWithin(target, slots(SETTLE_SLOTS));
  } else if (target.holding) {
    speakWithin(target, renewUs());
  }
}

function contend(target: Target): void {
  const vacant = holderCount(target) < <i32>tracking.k || target.challenging;
  if (!vacant) {
    target.announced = 0;
    if (target.repeats == 0) target.speaking = false;
  } else if (mustCallRoll(target)) {
    if (target.speaking) return;
    speakWithin(target, randomBelow(slots(ROLL_CALL_SLOTS / 2)));
    if (target.phase != 0) waitAtLeast(target, slots(ROLL_CALL_SLOTS));
  } else if (!leads(target)) {
    if (target.announced == 0 && target.repeats == 0) target.speaking = false;
  } else if (target.announced != 0) {
    if (target.fresh && !target.waiting) take(target);
  } else if (!target.speaking && !(target.waiting && target.called)) {
    const best = prefersCandidates(target) && target.phase != 0 ? CANDIDATE | TOP_RANK : TOP_RANK;
    const behind = (ownScore(target) ^ best) >> 8;
    speakWithin(target, (slots(BACKOFF_SLOTS) / 64) * behind);
  }
}

/** Acts on the target's state after any event. Returns whether the node should speak of it now. */
export function decide(target: Target): bool {
  expireClaims(target);
  if (target.waiting && passed(target.waitUs)) target.waiting = false;
  if (!target.holding) {
    contend(target);
  } else if (
    claimsAbove(target, (target.leaving ? 0 : <u32>target.announced) | HOLDER, self.address) >= <i32>tracking.k
  ) {
    changeHold(target, false);
  }
  if (target.waiting) due(target.waitUs);
  if (target.speaking) return due(target.speakUs);
  target.used = target.depth != 0 || target.waiting || claimsAbove(target, 0, 0) != 0;
  return false;
}
