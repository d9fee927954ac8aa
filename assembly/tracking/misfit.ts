// How wrong ranges really are, learned from how badly they fit together. That takes in what no node can see in its own
// readings: a link's bias, an error of the survey, the lag of a filter.
//
// A fix has few ranges to spare, and their errors persist while the target stays among the same nodes. So the estimate
// belongs to no one track or node: it goes out with every range, and the one with the most evidence stands.
import { copyBytes } from "../kernel/bytes";

@unmanaged
export class Misfit {
  /** A range's standard deviation, over that of the setting. */
  scale: f32;
  /** The spare ranges that `scale` was learned from. At a few each second, this counts for decades. */
  evidence: u32;
}

/** The setting counts as this many spare ranges. */
const ASSUMED_EVIDENCE: f32 = 2;
/** The variance is a running mean over so many spare ranges: long enough for a walker to pass several nodes. */
const REMEMBERED_EVIDENCE: f32 = 64;
/**
 * The mean loss of a spare range whose deviation is right. It is below 1 because large errors are forgiven and capped,
 * and because a fix takes the best of several minima.
 */
const LOSS_PER_SPARE_RANGE: f32 = 0.7;
/** One fix counts as at most two deviations off, squared here. The few that follow a sharp turn would swamp the rest. */
const LARGEST_VARIANCE_RATIO: f32 = 4;
/** A range that bears more than this share of the loss is wild, and says nothing of the others. */
const WILD_SHARE: f32 = 0.9;

export const misfit = changetype<Misfit>(memory.data(offsetof<Misfit>(), 4));

export function copyMisfit(to: Misfit, from: Misfit): void {
  copyBytes(changetype<usize>(to), changetype<usize>(from), offsetof<Misfit>());
}

export function hearMisfit(heard: Misfit): void {
  if (heard.evidence > misfit.evidence) copyMisfit(misfit, heard);
}

/** The scale for the next fix. It is kept at `least` or more, from where it can grow again. */
export function settleScale(least: f32): f32 {
  misfit.scale = max<f32>(misfit.evidence > 0 ? misfit.scale : 1, least);
  return misfit.scale;
}

/** Takes in a fix: the loss of all its ranges, that of the worst, and how many it had beyond the two that any place fits. */
export function learnMisfit(loss: f32, worstLoss: f32, spareRanges: u32): void {
  // Written so that a loss that is not a number teaches nothing.
  if (!(spareRanges > 0 && worstLoss < WILD_SHARE * loss)) return;
  misfit.evidence += spareRanges;
  const remembered = min(<f32>misfit.evidence + ASSUMED_EVIDENCE, REMEMBERED_EVIDENCE);
  const expected = <f32>spareRanges;
  const seen = min(loss / LOSS_PER_SPARE_RANGE, LARGEST_VARIANCE_RATIO * expected);
  misfit.scale *= sqrt<f32>(1 + (seen - expected) / remembered);
}
