// One node's side of the choice of a target's trackers. There is no referee; docs/tracking.md tells the story.
//
// Under `interval` a node cannot score itself alone, so a poll comes before the bids: each rival says where its
// interval ends.
import { due, passed } from "../kernel/clock";
import { event } from "../kernel/event";
import { reportRecord, self } from "../kernel/kernel";
import { mix, random, randomBelow } from "../kernel/random";
import { HOLD_REPORT, HoldReport, Policy, RELEASE_REPORT, ReleaseReport } from "../records/tracking";
import { claimsAbove, expireClaims, holderCount, isClaimed, noteClaim, weakestHolderRank } from "./claims";
import { hasGone, leavesSoon, missedScans, noteSilence } from "./loss";
import { probeNoise } from "./noise-probe";
import { countPick, knowsPhase, nextPhase, openPhase } from "./phase";
import {
  challenges,
  forgetRivals,
  policy,
  prefersCandidates,
  scoreOf,
  stayShortfall,
  tracking,
  trustsPrediction,
} from "./policy";
import { relayIsDue } from "./relay";
import { CANDIDATE, HOLDER, isCandidateScore, isLease, NO_CLAIM, outranks, TOP_RANK } from "./score";
import { scannedStrengths, sensing } from "./sensing";
import { isSensed, loseSight, observe, observeRoughly } from "./sight";
import { Target } from "./targets";
import {
  backoffUs,
  claimLifeUs,
  nextRenewalUs,
  speakAfterPause,
  speakAgain,
  speakSoon,
  speakWithin,
  pollUs,
  waitAtLeast,
  waitForAnswers,
} from "./timing";

/** After so many asks for a successor a holder says its lease again, so that two who both ask do not both stay. */
const MAX_ASKS: u8 = 3;
/** How often a hold or a release is said. */
const CHANGE_NOTICES: u8 = 2;

@unmanaged
class Election {
  salt: u32;
}

const election = changetype<Election>(memory.data(offsetof<Election>(), 4));
const holdReport = changetype<HoldReport>(memory.data(offsetof<HoldReport>(), 4));
const releaseReport = changetype<ReleaseReport>(memory.data(offsetof<ReleaseReport>(), 4));

/** Call at boot, so that no path can be planned against this node's ranks. */
export function drawSalt(): void {
  election.salt = random();
}

/** Whether this many nodes fill all k places. */
function fillsPlaces(nodes: i32): bool {
  return nodes >= <i32>tracking.k;
}

export function hasAnnounced(target: Target): bool {
  return target.announced != NO_CLAIM;
}

function wantsSuccessor(target: Target): bool {
  return target.asks > 0;
}

/** What this node would say of the target now. A holder asks for a successor by bidding like any other node. */
export function ownScore(target: Target): u32 {
  if (!isSensed(target)) return NO_CLAIM;
  // A node that is no candidate can only win by opening the next phase, so it draws that phase's lot.
  const phase = target.candidate ? target.phase : nextPhase(target);
  const score = scoreOf(target, <f32>sensing.rangeMm, mix(election.salt + target.id) + phase);
  return target.holding && !wantsSuccessor(target) ? score | HOLDER : score;
}

/** Whether this node is among the k best. A challenger need only beat the other bidders. */
function leadsWith(target: Target, score: u32): bool {
  if (score == NO_CLAIM) return false;
  const better = claimsAbove(target, score, self.address);
  return !fillsPlaces(better) || (target.challenging && better == holderCount(target));
}

function leads(target: Target): bool {
  return leadsWith(target, ownScore(target));
}

export function owesPollAnswer(target: Target): bool {
  return policy() == Policy.Interval && !target.polled && !target.holding && isSensed(target);
}

/** A pick ends the poll; the next vacancy has its own. */
function forgetPoll(target: Target): void {
  forgetRivals(target);
  target.polled = false;
}

function endChallenge(target: Target): void {
  target.challenging = false;
  target.nearer = false;
}

function announceChange(target: Target): void {
  target.asks = 0;
  endChallenge(target);
  target.owedNotices = CHANGE_NOTICES;
  speakSoon(target);
}

function take(target: Target): void {
  assert(isSensed(target), "only a node that senses a target holds it");
  if (!knowsPhase(target) || (!target.candidate && prefersCandidates(target))) openPhase(target);
  countPick(target);
  forgetPoll(target);
  target.holding = true;
  holdReport.target = target.id;
  reportRecord(HOLD_REPORT, holdReport);
  announceChange(target);
}

function release(target: Target): void {
  target.holding = false;
  releaseReport.target = target.id;
  reportRecord(RELEASE_REPORT, releaseReport);
  announceChange(target);
}

function isAboutToLeave(target: Target): bool {
  // Once the trusted picks are spent a candidate stays to the end, since a path can be made to fool its prediction.
  const mayAsk = trustsPrediction(target) || (policy() == Policy.Predictive && !target.candidate);
  return mayAsk && leavesSoon(target);
}

function reviseLease(target: Target): void {
  const leaving = isAboutToLeave(target);
  if (leaving && !wantsSuccessor(target)) speakSoon(target);
  // Under `hysteresis` challengers measure themselves against the holder's latest range.
  else if (wantsSuccessor(target) || policy() == Policy.Hysteresis) speakAgain(target);
  target.asks = leaving && target.asks < MAX_ASKS ? target.asks + 1 : 0;
}

function reviseBid(target: Target): void {
  if (policy() == Policy.Hysteresis) target.challenging = challenges(target, weakestHolderRank(target));
  if (hasAnnounced(target)) speakAgain(target);
}

export function onReading(target: Target, rangeMm: f32): void {
  noteSilence(target, rangeMm);
  if (scannedStrengths()) {
    observeRoughly(target, rangeMm, event.nowUs);
  } else {
    probeNoise(target.id, rangeMm);
    observe(target, rangeMm, event.nowUs, knowsPhase(target));
  }
  target.fresh = true;
  if (target.holding) reviseLease(target);
  else reviseBid(target);
}

function onGone(target: Target): void {
  loseSight(target);
  target.candidate = false;
  endChallenge(target);
  if (target.holding) release(target);
  else if (hasAnnounced(target)) speakSoon(target);
}

function watchForLoss(target: Target): void {
  if (hasGone(target)) onGone(target);
  // A holder that misses its readings cannot wait for the next to ask for a successor.
  else if (target.holding && !wantsSuccessor(target) && missedScans(target) > 0 && isAboutToLeave(target)) {
    reviseLease(target);
  }
}

/** Takes in the score that the node at `address` gives. */
export function onClaim(target: Target, score: u32, address: u32): void {
  const before = noteClaim(target, address, score, claimLifeUs(score));
  if (isLease(score) && !isLease(before)) forgetPoll(target);
  if (score == NO_CLAIM || !hasAnnounced(target) || !leads(target)) return;
  if (!outranks(ownScore(target), self.address, score, address)) return;
  // A node that claims what is already taken has missed something: those who outrank it say so again.
  const betterWithThisNode = claimsAbove(target, score, address) + 1;
  if (fillsPlaces(betterWithThisNode)) speakSoon(target);
}

/** Call when this node's answer to the poll has gone into a frame. */
export function onPollAnswered(target: Target): void {
  target.polled = true;
}

/** Call when `score` has gone into a frame as this node's claim. */
export function onAnnounced(target: Target, score: u32): void {
  if (!hasAnnounced(target)) waitForAnswers(target);
  target.announced = <u16>score;
  if (target.owedNotices > 0) target.owedNotices--;
  if (target.owedNotices > 0) speakAfterPause(target);
  else if (target.holding) speakWithin(target, nextRenewalUs());
}

/** A release that is still to be repeated goes out all the same. */
function cancelBid(target: Target): void {
  if (target.owedNotices == 0) target.speaking = false;
}

/** Answers fall in the first half of the poll, so that all are heard by its end. */
function joinPoll(target: Target): void {
  speakWithin(target, randomBelow(pollUs() / 2));
  if (knowsPhase(target)) waitAtLeast(target, pollUs());
}

function bid(target: Target): void {
  const score = ownScore(target);
  const best = prefersCandidates(target) && knowsPhase(target) ? CANDIDATE | TOP_RANK : TOP_RANK;
  assert(score <= best, "a bid is no lease, and only a phase has candidates");
  const byStay = policy() == Policy.Predictive && !isCandidateScore(score);
  const candidatesFirst = best - TOP_RANK;
  speakWithin(target, backoffUs(byStay ? candidatesFirst + stayShortfall(score, <f32>sensing.rangeMm) : best - score));
}

/** The next step of a node that does not hold the target. */
function contend(target: Target): void {
  if (fillsPlaces(holderCount(target)) && !target.challenging) {
    target.announced = <u16>NO_CLAIM;
    cancelBid(target);
  } else if (owesPollAnswer(target)) {
    if (!target.speaking) joinPoll(target);
  } else if (!leads(target)) {
    if (!hasAnnounced(target)) cancelBid(target);
  } else if (hasAnnounced(target)) {
    // Rivals judge by what this node last said, so that must lead too.
    if (target.fresh && !target.waiting && leadsWith(target, target.announced)) take(target);
  } else {
    const pollIsOpen = target.polled && target.waiting;
    if (!target.speaking && !pollIsOpen) bid(target);
  }
}

/** Whether k better holders are known. One that wants a successor gives way to any. */
function isSuperseded(target: Target): bool {
  // Better bidders would have taken over by the last ask, so they are holders who are asking too.
  if (target.asks == MAX_ASKS && !leads(target)) return true;
  const lease = wantsSuccessor(target) ? HOLDER : HOLDER | target.announced;
  return fillsPlaces(claimsAbove(target, lease, self.address));
}

/** One that has asked for a successor has no lease to take back, so it need not say so. */
function giveWay(target: Target): void {
  const hadAsked = !isLease(target.announced);
  release(target);
  if (hadAsked) target.owedNotices = 0;
}

/** Acts on the target's state after any event. Returns whether the node should speak of it now. */
export function decide(target: Target): bool {
  if (isSensed(target)) watchForLoss(target);
  expireClaims(target);
  if (target.waiting && passed(target.waitUs)) target.waiting = false;
  if (!target.holding) contend(target);
  else if (isSuperseded(target)) giveWay(target);
  if (target.waiting) due(target.waitUs);
  target.used = isSensed(target) || target.waiting || target.speaking || target.relaying || isClaimed(target);
  return relayIsDue(target) || (target.speaking && due(target.speakUs));
}
