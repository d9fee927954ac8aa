// How long each step of the handover protocol takes, in slots of the link, and a target's two deadlines.
import { after, isBefore, since } from "../kernel/clock";
import { event } from "../kernel/event";
import { randomBelow } from "../kernel/random";
import { linkSetting } from "../net/link";
import { Policy } from "../records/tracking";
import { policy } from "./policy";
import { isLease, TOP_RANK } from "./score";
import { sensing } from "./sensing";
import { Target } from "./targets";

/** Bids are spread over this many slots, best first, so that the best silences most of the others. */
const BACKOFF_SLOTS: u32 = 6;
const BACKOFF_STEPS: u32 = 64;
const RANKS_PER_STEP: u32 = (TOP_RANK + 1) / BACKOFF_STEPS;
/** The back-off, a slot of jitter, and a slot for the frame. */
const BIDDING_SLOTS: u32 = BACKOFF_SLOTS + 2;
/** A bid stands this long before it wins, so that a better one, or a holder, can answer it. */
const SETTLE_SLOTS: u32 = 5;
/** Nodes that could repeat a lease wait for up to this long, so that the first silences the rest. */
const RELAY_SLOTS: u32 = 16;
const POLL_SLOTS: u32 = 32;
const RENEW_SLOTS: u32 = 100;
/** A lease outlives three lost renewals, and a bid one lost repeat. */
const LEASE_RENEWALS: u32 = 4;
const BID_REPEATS: u32 = 2;
const LISTENED_RENEWALS: u32 = 3;

/** No step is longer, however slow the radio, so that a lease stays within the clock's half turn. */
const LONGEST_STEP_US: u32 = 400_000_000;

@unmanaged
class Unheard {
  /** When a lease last found no room in the table, if one ever has. */
  lastUs: u32;
  ever: bool;
}

const unheard = changetype<Unheard>(memory.data(offsetof<Unheard>(), 4));

function slotsUs(count: u32): u32 {
  return count * min(linkSetting.slotUs, LONGEST_STEP_US / count);
}

export function relayWindowUs(): u32 {
  return slotsUs(RELAY_SLOTS);
}

export function settleUs(): u32 {
  return slotsUs(SETTLE_SLOTS);
}

export function pollUs(): u32 {
  return slotsUs(POLL_SLOTS);
}

export function renewUs(): u32 {
  return slotsUs(RENEW_SLOTS);
}

/** For a bid that is so many ranks short of the best there could be. */
export function backoffUs(ranksBehind: u32): u32 {
  return (slotsUs(BACKOFF_SLOTS) / BACKOFF_STEPS) * (ranksBehind / RANKS_PER_STEP);
}

/** How long the others honour a claim. A bid is repeated at each scan. */
export function claimLifeUs(score: u32): u32 {
  return isLease(score) ? LEASE_RENEWALS * renewUs() + settleUs() : BID_REPEATS * (sensing.periodUs + settleUs());
}

/** A successor needs up to a period for a fresh reading, and the holder's next chance to ask is a period away. */
export function successionUs(): u32 {
  return 2 * sensing.periodUs + settleUs();
}

/** Brings this node's next word on the target forward to within `delayUs`, plus a jitter. */
export function speakWithin(target: Target, delayUs: u32): void {
  const atUs = after(delayUs + randomBelow(linkSetting.slotUs));
  if (!target.speaking || isBefore(atUs, target.speakUs)) target.speakUs = atUs;
  target.speaking = true;
}

export function speakSoon(target: Target): void {
  speakWithin(target, 0);
}

export function waitAtLeast(target: Target, delayUs: u32): void {
  const untilUs = after(delayUs);
  if (!target.waiting || isBefore(target.waitUs, untilUs)) target.waitUs = untilUs;
  target.waiting = true;
}

/** Under `interval` rivals end their polls at different times, so they need longer to answer. */
function answerUs(usualSlots: u32): u32 {
  return policy() == Policy.Interval ? pollUs() : slotsUs(usualSlots);
}

/** A target that is new to the network waits until every node has had a scan, and time to bid. */
export function waitForFirstBids(target: Target): void {
  waitAtLeast(target, sensing.periodUs + answerUs(BIDDING_SLOTS));
}

export function waitForAnswers(target: Target): void {
  waitAtLeast(target, answerUs(SETTLE_SLOTS));
}

/** Call when a lease has found no room in the table. */
export function noteUnheard(): void {
  unheard.lastUs = event.nowUs;
  unheard.ever = true;
}

/** In a crowd, a target that is new to this node most likely has a holder. A bid would only make that one answer. */
export function listenIfCrowded(target: Target): void {
  if (unheard.ever && since(unheard.lastUs) < renewUs()) speakWithin(target, LISTENED_RENEWALS * renewUs());
}
