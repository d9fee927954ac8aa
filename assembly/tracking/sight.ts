// A Kalman filter of one target's range and its rate of change, from one node's own readings.
import { SECONDS_PER_US, squared } from "./floats";
import { knowsNoise, learnedNoiseMm, learnUsualSpeed, usualSpeedMmPerS } from "./quality";

@unmanaged
export class Sight {
  /** At `seenUs`. */
  rangeMm: f32;
  rateMmPerS: f32;
  /** In units of a reading's variance, so that they stay right as that is learned. */
  rangeVariance: f32;
  covariance: f32;
  rateVariance: f32;
  /** Of the target over the ground. 0 while nothing is known of it. */
  speedMmPerS: f32;
  seenUs: u32;
  /** Since the target was last lost. */
  readings: u8;
}

const READINGS_FOR_RATE: u8 = 2;
const MAX_READINGS: u8 = 20;
const SLOW_WALK_MM_PER_S: f32 = 500;
/** The variance that turns add to the rate in a second, over the speed squared. */
const TURNING_PER_S: f32 = 0.05;
/** A reading that is six standard deviations off, squared here, means a sharp turn. */
const SHARP_TURN: f32 = 36;
/** A target that crosses the rim closes in at about this share of its speed, give or take the second. */
const ENTRY_RATE: f32 = 0.7;
const ENTRY_SPREAD: f32 = 0.5;
/** A rate stays under this share of the speed only if the target has stopped. Meanwhile the speed decays. */
const STILL_RATE: f32 = 0.1;
const SLOWING_PER_S: f32 = 0.2;
/** How far a range from signal strengths lags behind the target. */
export const ROUGH_MEMORY_US: u32 = 500_000;

export function isSensed(sight: Sight): bool {
  return sight.readings > 0;
}

export function hasRate(sight: Sight): bool {
  return sight.readings >= READINGS_FOR_RATE;
}

export function speedOf(sight: Sight): f32 {
  return max(sight.speedMmPerS, abs(sight.rateMmPerS));
}

/** For what a target may do next: even one that stands still may walk off. */
export function possibleSpeedOf(sight: Sight): f32 {
  return max(speedOf(sight), SLOW_WALK_MM_PER_S);
}

/** The next reading starts the filter afresh. What is known of the speed stays. */
export function loseSight(sight: Sight): void {
  sight.readings = 0;
  learnUsualSpeed(possibleSpeedOf(sight));
}

export function rangeErrorMm(sight: Sight): f32 {
  return learnedNoiseMm() * sqrt(sight.rangeVariance);
}

export function rateErrorMmPerS(sight: Sight): f32 {
  return learnedNoiseMm() * sqrt(sight.rateVariance);
}

function varianceOf(deviation: f32): f32 {
  return squared(deviation / learnedNoiseMm());
}

function secondsAfterReading(sight: Sight, momentUs: u32): f32 {
  return <f32>(<i32>(momentUs - sight.seenUs)) * SECONDS_PER_US;
}

/** The range at a moment shortly before or after the last reading, if the target keeps its speed and heading. */
export function rangeAtMomentMm(sight: Sight, momentUs: u32): f32 {
  const seconds = secondsAfterReading(sight, momentUs);
  const outwardMm = sight.rateMmPerS * seconds;
  const squaredMoveMm2 = squared(speedOf(sight)) * seconds * seconds;
  // Rounding can take the sum below 0 where the target passes over the node.
  return sqrt(abs(sight.rangeMm * (sight.rangeMm + 2 * outwardMm) + squaredMoveMm2));
}

function countReading(sight: Sight, nowUs: u32): void {
  if (sight.readings < MAX_READINGS) sight.readings++;
  sight.seenUs = nowUs;
}

function start(sight: Sight, rangeMm: f32, entering: bool): void {
  if (sight.speedMmPerS == 0) sight.speedMmPerS = usualSpeedMmPerS();
  const speedMmPerS = max(sight.speedMmPerS, SLOW_WALK_MM_PER_S);
  sight.rangeMm = rangeMm;
  sight.rateMmPerS = entering ? -ENTRY_RATE * speedMmPerS : 0;
  sight.rangeVariance = 1;
  sight.covariance = 0;
  sight.rateVariance = varianceOf(entering ? ENTRY_SPREAD * speedMmPerS : speedMmPerS);
}

/** Adds the doubt of a change of the rate, with this variance, at some time in the last `seconds`. */
function allowForTurn(sight: Sight, variance: f32, seconds: f32): void {
  sight.rangeVariance += (variance * seconds * seconds) / 3;
  sight.covariance += (variance * seconds) / 2;
  sight.rateVariance += variance;
}

function predict(sight: Sight, nowUs: u32, seconds: f32): void {
  const rangeMm = max<f32>(rangeAtMomentMm(sight, nowUs), 1);
  sight.rateMmPerS = (sight.rangeMm * sight.rateMmPerS + squared(speedOf(sight)) * seconds) / rangeMm;
  sight.rangeMm = rangeMm;
  sight.rangeVariance += (2 * sight.covariance + sight.rateVariance * seconds) * seconds;
  sight.covariance += sight.rateVariance * seconds;
  allowForTurn(sight, TURNING_PER_S * varianceOf(possibleSpeedOf(sight)) * seconds, seconds);
}

function surpriseVariance(sight: Sight): f32 {
  return sight.rangeVariance + 1;
}

function correct(sight: Sight, rangeMm: f32, seconds: f32): void {
  const surpriseMm = rangeMm - sight.rangeMm;
  const squaredDeviations = varianceOf(surpriseMm) / surpriseVariance(sight);
  if (knowsNoise() && squaredDeviations > SHARP_TURN) {
    allowForTurn(sight, ((squaredDeviations - SHARP_TURN) * surpriseVariance(sight)) / squared(seconds), seconds);
  }
  const rangeGain = sight.rangeVariance / surpriseVariance(sight);
  const rateGain = sight.covariance / surpriseVariance(sight);
  sight.rangeMm += rangeGain * surpriseMm;
  sight.rateMmPerS += rateGain * surpriseMm;
  sight.rateVariance = abs(sight.rateVariance - rateGain * sight.covariance);
  sight.covariance *= 1 - rangeGain;
  sight.rangeVariance *= 1 - rangeGain;
  if (abs(sight.rateMmPerS) < STILL_RATE * sight.speedMmPerS) sight.speedMmPerS /= 1 + SLOWING_PER_S * seconds;
  // The speed is at least the rate.
  if (knowsNoise()) sight.speedMmPerS = max(sight.speedMmPerS, abs(sight.rateMmPerS) - rateErrorMmPerS(sight));
}

/** Takes in a reading. `entering` if the target, should this be its first, has just come over the rim. */
export function observe(sight: Sight, rangeMm: f32, nowUs: u32, entering: bool): void {
  const seconds = secondsAfterReading(sight, nowUs);
  if (!isSensed(sight)) {
    start(sight, rangeMm, entering);
  } else if (seconds > 0) {
    predict(sight, nowUs, seconds);
    correct(sight, rangeMm, seconds);
  }
  countReading(sight, nowUs);
}

/**
 * A range from a signal strength is too rough for a rate. A signal fades far more than it ever gains, so this keeps a
 * running harmonic mean, which heeds the strong readings.
 */
export function observeRoughly(sight: Sight, rangeMm: f32, nowUs: u32): void {
  const remembered = min(<f32>sight.readings, <f32>ROUGH_MEMORY_US / <f32>(nowUs - sight.seenUs));
  sight.rangeMm = isSensed(sight) ? (remembered + 1) / (remembered / sight.rangeMm + 1 / rangeMm) : rangeMm;
  countReading(sight, nowUs);
}
