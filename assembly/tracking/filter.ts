// A Kalman filter at constant velocity. It counts time in rounds, and its two axes share one covariance.
import { copyBytes } from "../kernel/bytes";
import { localization } from "./round";

/** What a filter believes of a target. */
@unmanaged
export class Motion {
  xMm: f32;
  yMm: f32;
  xMmPerRound: f32;
  yMmPerRound: f32;
  /** Of the position along one axis, in mm². */
  variance: f32;
  covariance: f32;
  velocityVariance: f32;
}

@unmanaged
export class Filter extends Motion {
  /** For which the last fix still counts. */
  roundsLeft: u8;
}

const LIFE_ROUNDS: u8 = 5;

export function copyMotion(to: Motion, from: Motion): void {
  copyBytes(changetype<usize>(to), changetype<usize>(from), offsetof<Motion>());
}

/** Whether the filter holds an estimate. */
export function isAlive(filter: Filter): bool {
  return filter.roundsLeft > 0;
}

export function forgetEstimate(filter: Filter): void {
  filter.roundsLeft = 0;
}

/** Sets the prior for a first fix, with no velocity. */
export function start(filter: Filter, xMm: f32, yMm: f32, variance: f32): void {
  filter.xMm = xMm;
  filter.yMm = yMm;
  filter.xMmPerRound = 0;
  filter.yMmPerRound = 0;
  filter.variance = variance;
  filter.covariance = 0;
  filter.velocityVariance = localization.strideMm2;
}

/** Moves the filter on by one round. The acceleration is white noise, which gives the thirds and halves. */
export function predict(filter: Filter): void {
  const swerveMm2 = localization.swerveMm2;
  filter.xMm += filter.xMmPerRound;
  filter.yMm += filter.yMmPerRound;
  filter.variance += 2 * filter.covariance + filter.velocityVariance + swerveMm2 / 3;
  filter.covariance += filter.velocityVariance + swerveMm2 / 2;
  filter.velocityVariance += swerveMm2;
  if (isAlive(filter)) filter.roundsLeft--;
}

/** Takes the position and its variance given the prediction and the ranges; the velocity follows by regression. */
export function correct(filter: Filter, xMm: f32, yMm: f32, variance: f32): void {
  const gain = filter.covariance / filter.variance;
  filter.xMmPerRound += gain * (xMm - filter.xMm);
  filter.yMmPerRound += gain * (yMm - filter.yMm);
  filter.velocityVariance -= gain * gain * (filter.variance - variance);
  filter.covariance = gain * variance;
  filter.xMm = xMm;
  filter.yMm = yMm;
  filter.variance = variance;
  // Nonsense, such as ranges that overflow, ends the estimate.
  if (variance > 0 && variance < Infinity) filter.roundsLeft = LIFE_ROUNDS;
  else forgetEstimate(filter);
}
