// How long each step of the handover protocol takes, in slots of the link, and a target's two deadlines.
import { after, isBefore, since } from "../kernel/clock";
import { event } from "../kernel/event";
import { randomBelow } from "../kernel/random";
import { linkSetting } from "../net/link";
import { Policy } from "../records/tracking";
import { policy, tracking } from "./policy";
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
/** A slow radio has no carrier sense, so only chance keeps its frames apart. An answer still comes within the above. */
const SLOW_JITTER_SLOTS: u32 = 4;
const POLL_SLOTS: u32 = 32;
/** Nodes that could repeat a lease wait for up to this long, so that the first silences the rest. */
const RELAY_SLOTS: u32 = 16;
const RENEW_SLOTS: u32 = 100;
/** A lease outlives three lost renewals, and a bid one lost repeat. */
const LEASE_RENEWALS: u32 = 4;
const BID_REPEATS: u32 = 2;
const LISTENED_RENEWALS: u32 = 3;

/** However slow the radio, no deadline may be half a turn of the clock away: 2,147 s. */
const LONGEST_STEP_US: u32 = 1_000_000_000;
const LONGEST_WAIT_US: u32 = 1_900_000_000;
/** Renewals come early by up to this part of their period, or two that collide once would do so for ever. */
const RENEW_JITTER_PARTS: u32 = 8;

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

/** As LoRa is: several scans pass while a bid stands. */
function isSlowRadio(): bool {
  return settleUs() > 2 * sensing.periodUs;
}

export function pollUs(): u32 {
  return slotsUs(POLL_SLOTS);
}

export function renewUs(): u32 {
  return max(slotsUs(RENEW_SLOTS), tracking.leastRenewUs);
}

/** As long as so many periods of renewal, if the clock allows. */
export function renewalsUs(count: u32): u32 {
  return count * min(renewUs(), LONGEST_WAIT_US / count);
}

export function nextRenewalUs(): u32 {
  return renewUs() - randomBelow(renewUs() / RENEW_JITTER_PARTS);
}

/** For a bid that is so many ranks short of the best there could be. */
export function backoffUs(ranksBehind: u32): u32 {
  return (slotsUs(BACKOFF_SLOTS) / BACKOFF_STEPS) * (ranksBehind / RANKS_PER_STEP);
}

/** How long the others honour a claim. A bid is repeated at each scan. */
export function claimLifeUs(score: u32): u32 {
  return isLease(score) ? renewalsUs(LEASE_RENEWALS) + settleUs() : BID_REPEATS * (sensing.periodUs + settleUs());
}

/** A successor needs up to a period for a fresh reading, and the holder's next chance to ask is a period away. */
export function successionUs(): u32 {
  return 2 * sensing.periodUs + min(settleUs(), sensing.periodUs);
}

/** Brings this node's next word on the target forward to within `delayUs`, plus a jitter. */
export function speakWithin(target: Target, delayUs: u32): void {
  const atUs = after(delayUs + randomBelow(slotsUs(isSlowRadio() ? SLOW_JITTER_SLOTS : 1)));
  if (!target.speaking || isBefore(atUs, target.speakUs)) target.speakUs = atUs;
  target.speaking = true;
}

export function speakSoon(target: Target): void {
  speakWithin(target, 0);
}

/** Random, so that two frames that have collided, as on a radio with no carrier sense, do not again. */
export function speakAfterPause(target: Target): void {
  speakWithin(target, settleUs() / 2 + randomBelow(settleUs()));
}

/** For what is said again at each reading. A slow radio must have time to listen. */
export function speakAgain(target: Target): void {
  if (!isSlowRadio()) speakSoon(target);
  else if (!target.speaking) speakAfterPause(target);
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
  if (unheard.ever && since(unheard.lastUs) < renewUs()) speakWithin(target, renewalsUs(LISTENED_RENEWALS));
}
