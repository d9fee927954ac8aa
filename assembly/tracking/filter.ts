// A Kalman filter at constant velocity. It counts time in rounds, and its two axes share one covariance.
// It learns how hard its target manoeuvres from the corrections that the velocity needs.
import { copyBytes } from "../kernel/bytes";
import { squared } from "./floats";
import { learnedNoiseMm } from "./quality";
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
  /** The variance, along one axis, of the velocity's change in a round. */
  swerveMm2: f32;
  /** The part of the last fix's variance that came from a rival place, such as its mirror image. */
  doubtMm2: f32;
}

@unmanaged
export class Filter extends Motion {
  /** For which the last fix still counts. */
  roundsLeft: u8;
}

const LIFE_ROUNDS: u8 = 5;
/** The swerve is a running mean over about so many rounds. */
const SWERVE_ROUNDS: f32 = 4;
/** After a turn, ranges go on as before for about a third of a round, which is squared here. */
const LAG_SQUARED: f32 = 0.1;
/** But a node sees a turn once it stands out of the noise, so a fix lags by at most this share of that. */
const LAG_OF_NOISE: f32 = 0.5;
/** A variance is along one of these. */
export const AXES: f32 = 2;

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
  filter.doubtMm2 = 0;
  filter.velocityVariance = localization.strideMm2;
  filter.swerveMm2 = localization.swerveMm2;
}

/** Moves the filter on by one round. The acceleration is white noise, which gives the thirds and halves. */
export function predict(filter: Filter): void {
  const swerveMm2 = filter.swerveMm2;
  filter.xMm += filter.xMmPerRound;
  filter.yMm += filter.yMmPerRound;
  filter.variance += 2 * filter.covariance + filter.velocityVariance + swerveMm2 / 3;
  filter.covariance += filter.velocityVariance + swerveMm2 / 2;
  filter.velocityVariance += swerveMm2;
  if (isAlive(filter)) filter.roundsLeft--;
}

/** In a steady state, the corrections of the velocity have the variance that the swerve adds to it. */
function learnSwerve(filter: Filter, changeMm2: f32, leastMm2: f32): void {
  filter.swerveMm2 = max(filter.swerveMm2 + (changeMm2 - filter.swerveMm2) / SWERVE_ROUNDS, leastMm2);
}

/** A turn makes all ranges lag alike, so they still fit together. Only the change of velocity shows it. */
function lagVariance(changeMm2: f32): f32 {
  return min(LAG_SQUARED * changeMm2, squared(LAG_OF_NOISE * learnedNoiseMm()));
}

/** Takes the position and its variance given the prediction and the ranges; the velocity follows by regression. */
export function correct(filter: Filter, xMm: f32, yMm: f32, variance: f32, leastSwerveMm2: f32): void {
  const gain = filter.covariance / filter.variance;
  const changeXMm = gain * (xMm - filter.xMm);
  const changeYMm = gain * (yMm - filter.yMm);
  filter.xMmPerRound += changeXMm;
  filter.yMmPerRound += changeYMm;
  const changeMm2 = (squared(changeXMm) + squared(changeYMm)) / AXES;
  learnSwerve(filter, changeMm2, leastSwerveMm2);
  filter.velocityVariance -= gain * gain * (filter.variance - variance);
  filter.covariance = gain * variance;
  filter.xMm = xMm;
  filter.yMm = yMm;
  filter.variance = variance + lagVariance(changeMm2);
  // Nonsense, such as ranges that overflow, ends the estimate.
  if (variance > 0 && variance < Infinity) filter.roundsLeft = LIFE_ROUNDS;
  else forgetEstimate(filter);
}
