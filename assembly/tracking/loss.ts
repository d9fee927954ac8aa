// Tells a reading that was missed from a target that has gone.
import { due, since } from "../kernel/clock";
import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { assumeQuality, learnMisses, patienceScans } from "./quality";
import { scannedStrengths, sensing } from "./sensing";
import { rangeAtMomentMm, Sight } from "./sight";

/** Scans stop when nothing is in range or the sensor is off, so one that is this late, in periods, was empty. */
const OVERDUE_SCANS: f32 = 1.5;
const LONGEST_SILENCE_US: f32 = 1.5e9;
/** Within this share of the reach from the rim, a target comes and goes. */
const RIM_SHARE: f32 = 0.2;
/** A run of misses this much longer than the patience may be an absence. */
const ABSENCE_SCANS: f32 = 3;

function scansIn(timeUs: u32): f32 {
  return <f32>timeUs / <f32>max(sensing.periodUs, 1);
}

/** Call when the sensing setting has come. Its grace is the first patience, and half a period for a late scan. */
export function assumeSetting(): void {
  assumeQuality(<f32>sensing.noiseMm, scansIn(sensing.graceUs) - 0.5);
}

/** Call before a reading is taken in, to learn from the silence before it. */
export function noteSilence(sight: Sight): void {
  const reachMm = <f32>sensing.rangeMm;
  const isFirst = sight.rangeMm == 0;
  if (isFirst || abs(sight.rangeMm - reachMm) < RIM_SHARE * reachMm) return;
  const missed = max<f32>(nearest(scansIn(since(sight.seenUs))) - 1, 0);
  const most = patienceScans() + ABSENCE_SCANS;
  // Tags may send far less often than a node scans, so with strengths even a long silence counts, in part.
  if (missed <= most || scannedStrengths()) learnMisses(min(missed, most));
}

/** Whether a sensed target has gone: it was missed beyond the rim, or too often. Asks to be woken to see again. */
export function hasGone(sight: Sight): bool {
  const scans = scansIn(since(sight.seenUs));
  // At a scan it is known at once what was missed.
  const missed = floor(scans + (event.kind == EventKind.Scan ? <f32>0.5 : <f32>-0.5));
  const isBeyond = sight.rateMmPerS > 0 && rangeAtMomentMm(sight, event.nowUs) > <f32>sensing.rangeMm;
  if (missed > patienceScans() || (missed > 0 && isBeyond)) return true;
  const nextUs = min((max<f32>(missed, 0) + OVERDUE_SCANS + 0.1) * <f32>sensing.periodUs, LONGEST_SILENCE_US);
  return due(sight.seenUs + <u32>nextUs);
}
