// How much a node wants a target. The radio protocol and `picket track` both decide by these functions.
//
// Phases, candidates and the policies `randomized`, `deterministic` and `interval` are Algorithms 1 to 3 of Eppstein,
// Goodrich and Löffler, "Tracking Moving Objects with Few Handovers" (2011).
import { mix } from "../kernel/random";
import { Policy, TrackingSetting } from "../records/tracking";
import { distanceToRimMm } from "./course";
import { roughLog2, roundedSum } from "./floats";
import { CANDIDATE, LOWEST_RANK, rankIn, TOP_RANK } from "./score";
import { Sight } from "./sight";

/** 3 dB at a path-loss exponent of 3, for 256 ms: a usual setting of the cellular A3 event. */
const HYSTERESIS_RANGE_RATIO: f32 = 1.2589;
const TIME_TO_TRIGGER_US: u32 = 256_000;

const RANK_SPAN: u32 = TOP_RANK - LOWEST_RANK;
/** A target that will go this far before it leaves gives the middle rank. */
const MIDDLE_STAY_MM: f32 = 5000;
const STAY_STRETCH: u32 = 3;
/** 512 ranks for each doubling of the range keep about three digits, from centimetres to kilometres. */
const RANGE_BINARY_PLACES: u32 = 9;
const LEAST_RANGE_MM: f32 = 1;
/** Spreads the counts of rivals over all the ranks. */
const RANKS_PER_RIVAL: u32 = 64;
const MAX_RIVALS: u8 = u8.MAX_VALUE;

/** One node's part in the choice of one target's trackers. */
@unmanaged
export class Contender extends Sight {
  /** Whether it has sensed the target ever since the phase began. */
  candidate: bool;
  /** Trackers picked so far in this phase. */
  picks: u8;
  /** For `hysteresis`: whether it has been clearly nearer than a holder, ever since `nearerSinceUs`. */
  nearer: bool;
  nearerSinceUs: u32;
  /** For `interval`: rivals that reach further left, and further right. */
  furtherLeft: u8;
  furtherRight: u8;
}

export const tracking = changetype<TrackingSetting>(memory.data(offsetof<TrackingSetting>(), 4));

export function policy(): Policy {
  return tracking.policy;
}

export function trustsPrediction(contender: Contender): bool {
  return policy() == Policy.Predictive && contender.picks < tracking.trustedPicks;
}

/** Whether candidates come first, so that a pick from outside them opens a phase. */
export function prefersCandidates(contender: Contender): bool {
  switch (policy()) {
    case Policy.Predictive:
      return !trustsPrediction(contender);
    case Policy.Randomized:
    case Policy.Deterministic:
    case Policy.Interval:
      return true;
    case Policy.Nearest:
    case Policy.Hysteresis:
      return false;
    default:
      assert(false, "the policy is a known one");
      return false;
  }
}

function isFavoured(contender: Contender): bool {
  return contender.candidate && prefersCandidates(contender);
}

function rankOfLot(lot: u32): u32 {
  return LOWEST_RANK + (mix(lot) % TOP_RANK);
}

/** Stays are compared by distance, since nodes differ in what they take the speed to be. */
function rankOfStay(distanceMm: f32): u32 {
  const share = distanceMm / (distanceMm + MIDDLE_STAY_MM);
  return rankIn(roundedSum(share * <f32>RANK_SPAN, LOWEST_RANK));
}

/** How far a stay's rank is behind that of a whole diameter, stretched so that the good bids go out one by one. */
export function stayShortfall(rank: u32, reachMm: f32): u32 {
  return min(STAY_STRETCH * (max(rankOfStay(2 * reachMm), rank) - rank), TOP_RANK);
}

function rankOfRange(rangeMm: f32): u32 {
  return TOP_RANK - min(roughLog2(max(rangeMm, LEAST_RANGE_MM), RANGE_BINARY_PLACES), RANK_SPAN);
}

/** The best interval is outreached on either side by at most half of the candidates, so each pick halves them. */
function rankOfInterval(contender: Contender): u32 {
  assert(<u32>MAX_RIVALS * RANKS_PER_RIVAL <= RANK_SPAN, "every count of rivals has a rank");
  return TOP_RANK - <u32>max(contender.furtherLeft, contender.furtherRight) * RANKS_PER_RIVAL;
}

function rankOf(contender: Contender, reachMm: f32, lot: u32): u32 {
  switch (policy()) {
    case Policy.Predictive:
      return isFavoured(contender) ? rankOfLot(lot) : rankOfStay(distanceToRimMm(contender, reachMm));
    case Policy.Randomized:
      return rankOfLot(lot);
    case Policy.Deterministic:
      // All tie, so the address decides.
      return LOWEST_RANK;
    case Policy.Interval:
      return rankOfInterval(contender);
    case Policy.Nearest:
    case Policy.Hysteresis:
      return rankOfRange(contender.rangeMm);
    default:
      assert(false, "the policy is a known one");
      return LOWEST_RANK;
  }
}

/** The score of a bid. `lot` is a number that only this node, this target and this phase share. */
export function scoreOf(contender: Contender, reachMm: f32, lot: u32): u32 {
  const rank = rankOf(contender, reachMm, lot);
  return isFavoured(contender) ? rank | CANDIDATE : rank;
}

function reachesFurther(leadMm: i32, winsTies: bool): bool {
  return leadMm > 0 || (leadMm == 0 && winsTies);
}

/** Counts a rival whose interval reaches so much further than this node's. Ends that coincide go by address. */
export function countRival(contender: Contender, leftLeadMm: i32, rightLeadMm: i32, winsTies: bool): void {
  if (reachesFurther(leftLeadMm, winsTies) && contender.furtherLeft < MAX_RIVALS) contender.furtherLeft++;
  if (reachesFurther(rightLeadMm, winsTies) && contender.furtherRight < MAX_RIVALS) contender.furtherRight++;
}

export function forgetRivals(contender: Contender): void {
  contender.furtherLeft = 0;
  contender.furtherRight = 0;
}

/** Call after each reading. Whether `hysteresis` lets this node take the target from a holder of that rank. */
export function challenges(contender: Contender, holderRank: u32): bool {
  const nearer = rankOfRange(contender.rangeMm * HYSTERESIS_RANGE_RATIO) > holderRank;
  if (!contender.nearer) contender.nearerSinceUs = contender.seenUs;
  contender.nearer = nearer;
  return nearer && contender.seenUs - contender.nearerSinceUs >= TIME_TO_TRIGGER_US;
}
