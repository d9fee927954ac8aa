// How much a node wants a target. The highest score takes it, and the lower address breaks a tie. The radio
// protocol and `picket track` both decide by these functions.
import { mix } from "../kernel/random";
import { Policy, TRACKING_SETTING, TrackingSetting } from "../records/tracking";
import { readSetting } from "../kernel/kernel";
import { predictedStay, Sight } from "./sight";

/** A score is these two bits above a rank from 1. A score of 0 claims nothing. */
export const HOLDER: u32 = 0x8000;
export const CANDIDATE: u32 = 0x4000;
export const TOP_RANK: u32 = 0x3fff;

/** 3 dB at a path-loss exponent of 3, for 256 ms: a usual setting of the cellular A3 event. */
const HYSTERESIS_RANGE_RATIO: f32 = 1.2589;
const TIME_TO_TRIGGER_US: u32 = 256_000;

/** One node's part in the choice of one target's trackers. */
@unmanaged
export class Contender extends Sight {
  /** Whether it has sensed the target ever since the phase began. */
  candidate: bool;
  /** Trackers picked so far in this phase. */
  picks: u8;
  /** For `interval`: rivals that reach further left, and further right. */
  furtherLeft: u8;
  furtherRight: u8;
  /** For `hysteresis`: whether it has been clearly nearer than a holder, ever since `nearerSinceUs`. */
  nearer: bool;
  nearerSinceUs: u32;
}

export const tracking = changetype<TrackingSetting>(memory.data(offsetof<TrackingSetting>()));

export function readTrackingSetting(): void {
  readSetting(TRACKING_SETTING, tracking);
}

export function trustsPrediction(contender: Contender): bool {
  return tracking.policy == Policy.Predictive && contender.picks < tracking.trustedPicks;
}

/** Whether the paper's rule is in force: candidates come first, and a pick from outside them opens a phase. */
export function prefersCandidates(contender: Contender): bool {
  return <i32>tracking.policy <= Policy.Interval && !trustsPrediction(contender);
}

/** Maps [0, 1] to a rank. The sum's low mantissa bits are the rounded value, which spares a conversion that can trap. */
function rankOfShare(share: f32): u32 {
  return reinterpret<u32>(share * <f32>(TOP_RANK - 1) + 8388609) & TOP_RANK;
}

/** Ranks by range keep about three digits from centimetres to kilometres: a float's top bits are its logarithm. */
function rankOfRange(rangeMm: f32): u32 {
  return TOP_RANK - min((reinterpret<u32>(max(rangeMm, 1)) - reinterpret<u32>(<f32>1)) >> 14, TOP_RANK - 1);
}

/** `lot` is a number that only this node, this target and this phase share. */
export function scoreOf(contender: Contender, reachMm: f32, lot: u32): u32 {
  const policy = tracking.policy;
  const favoured = contender.candidate && prefersCandidates(contender);
  let rank: u32 = 1;
  if (policy == Policy.Randomized || (policy == Policy.Predictive && favoured)) {
    rank += mix(lot) % TOP_RANK;
  } else if (policy == Policy.Predictive) {
    const seconds = predictedStay(contender, reachMm);
    rank = rankOfShare(seconds / (seconds + 4));
  } else if (policy == Policy.Interval) {
    // The paper's Algorithm 3: at most half of the candidates outlast the interval that is picked.
    rank = TOP_RANK - ((<u32>max(contender.furtherLeft, contender.furtherRight)) << 6);
  } else if (policy != Policy.Deterministic) {
    rank = rankOfRange(contender.rangeMm);
  }
  return favoured ? rank | CANDIDATE : rank;
}

/** Counts a rival's interval. Ends that coincide are ordered by address, as in the paper's sorted lists. */
export function countRival(contender: Contender, leftLeadMm: i32, rightLeadMm: i32, winsTies: bool): void {
  const least = winsTies ? 0 : 1;
  if (leftLeadMm >= least && contender.furtherLeft < 255) contender.furtherLeft++;
  if (rightLeadMm >= least && contender.furtherRight < 255) contender.furtherRight++;
}

/** Call after each reading. Whether `hysteresis` lets this node take the target from a holder of that rank. */
export function challenges(contender: Contender, holderRank: u32): bool {
  const nearer = rankOfRange(contender.rangeMm * HYSTERESIS_RANGE_RATIO) > holderRank;
  if (!contender.nearer) contender.nearerSinceUs = contender.seenUs;
  contender.nearer = nearer;
  return nearer && contender.seenUs - contender.nearerSinceUs >= TIME_TO_TRIGGER_US;
}
