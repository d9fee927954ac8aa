// Tells a reading that was missed from a target that has gone, or is about to.
import { EventKind } from "../kernel/abi";
import { due, since } from "../kernel/clock";
import { event } from "../kernel/event";
import { distanceToRimMm } from "./course";
import { SECONDS_PER_US, squared } from "./floats";
import { assumeQuality, learnMisses, missesPerReading, patienceScans } from "./quality";
import { scannedStrengths, sensing } from "./sensing";
import { rangeAtMomentMm, rangeErrorMm, Sight, speedOf } from "./sight";
import { successionUs } from "./timing";

/** Scans stop when nothing is in range or the sensor is off, so one that is late by this part of a period was empty. */
const LATE_PARTS: u32 = 4;
/** Well within the clock's half turn. */
const LONGEST_SILENCE_US: u32 = 1_500_000_000;
/** Within this share of the reach from the rim, a target comes and goes. */
const RIM_SHARE: f32 = 0.2;
/** With ranges, a silence of more scans than this may have been an absence, and is not learned from. */
const ABSENCE_SCANS: u32 = 4;
/** In standard deviations of the range: how far beyond the rim a target surely is, and how much a miss suggests. */
const SURELY_BEYOND: f32 = 3;
const DEVIATIONS_PER_MISS: f32 = 1.5;

/** Call when the sensing setting has come. Its grace is the first patience, and half a period for a late scan. */
export function assumeSetting(): void {
  assumeQuality(<f32>sensing.noiseMm, <f32>sensing.graceUs / <f32>sensing.periodUs - 0.5);
}

/** Since the last reading. The scan of this event, if it is one, counts at once. */
export function missedScans(sight: Sight): u32 {
  const periodUs = <i32>max(sensing.periodUs, 1);
  const allowanceUs = event.kind == EventKind.Scan ? periodUs / 2 : -periodUs / <i32>LATE_PARTS;
  return (<i32>since(sight.seenUs) + allowanceUs) / periodUs;
}

function isNearRim(rangeMm: f32): bool {
  return abs(rangeMm - <f32>sensing.rangeMm) < RIM_SHARE * <f32>sensing.rangeMm;
}

/** Call before a reading is taken in, to learn from the silence before it. */
export function noteSilence(sight: Sight, rangeMm: f32): void {
  const isFirst = sight.rangeMm == 0;
  if (isFirst || isNearRim(sight.rangeMm) || isNearRim(rangeMm)) return;
  const missed = max<u32>(missedScans(sight), 1) - 1;
  if (missed <= ABSENCE_SCANS) learnMisses(<f32>missed);
  // Tags may send far less often than a node scans, so with strengths even a long silence counts, in part.
  else if (scannedStrengths()) learnMisses(min(<f32>missed, patienceScans() + <f32>ABSENCE_SCANS));
}

function isSurelyBeyondRim(sight: Sight): bool {
  const surelyBeyondMm = <f32>sensing.rangeMm + SURELY_BEYOND * rangeErrorMm(sight);
  return sight.rateMmPerS > 0 && rangeAtMomentMm(sight, event.nowUs) > surelyBeyondMm;
}

/** Whether a sensed target has gone: it was missed too often, or beyond the rim. If not, asks to look again. */
export function hasGone(sight: Sight): bool {
  const missed = missedScans(sight);
  if (missed > 0 && (<f32>missed > patienceScans() || isSurelyBeyondRim(sight))) return true;
  const overdueUs = (missed + 1) * sensing.periodUs + sensing.periodUs / LATE_PARTS;
  return due(sight.seenUs + min(overdueUs, LONGEST_SILENCE_US));
}

/**
 * Whether the target will leave before a successor could be found. A reading shows that it was in range, whatever
 * range it gave, and each miss after the first makes it likelier that it has left, the more so if misses are rare.
 */
export function leavesSoon(sight: Sight): bool {
  const scansPerReading = missesPerReading() + 1;
  const deviations = ((<f32>missedScans(sight) - 1) * DEVIATIONS_PER_MISS) / squared(scansPerReading);
  const rimMm = <f32>sensing.rangeMm - deviations * rangeErrorMm(sight);
  const neededSeconds = (<f32>since(sight.seenUs) + <f32>successionUs() * scansPerReading) * SECONDS_PER_US;
  return distanceToRimMm(sight, rimMm) <= speedOf(sight) * neededSeconds;
}
