// What a node has learned as it went: how noisy its sensor is, how many readings that misses, and how fast targets go.
import { squared } from "./floats";

/** Each is a running mean. */
@unmanaged
class Quality {
  /** The standard deviation of a range. */
  noiseMm: f32;
  /** Scans missed for each reading. */
  misses: f32;
  speedMmPerS: f32;
  /** How many readings the noise and the misses stand for. */
  noiseReadings: f32;
  missReadings: f32;
}

/** What a node is told counts as the first so many readings, and each mean runs over about the second. */
const ASSUMED_NOISE_READINGS: f32 = 1;
const NOISE_READINGS: f32 = 128;
const ASSUMED_MISS_READINGS: f32 = 8;
const MISS_READINGS: f32 = 256;
/** Before this many readings, one that is far off says more of the sensor than of the target. */
const READINGS_TO_KNOW_NOISE: f32 = 10;
/** The noise is taken to be at least this, over the number of readings: a few may agree by chance. */
const DOUBTED_NOISE_MM: f32 = 1000;
/** A second difference weighs three ranges by 1, −2 and 1. */
const BEND_VARIANCES: f32 = 6;
/** What is further off is taken for a turn, and counts as this much. */
const OUTLIER_DEVIATIONS: f32 = 4;
/** A run of misses that is so many standard deviations long means that the target has gone. */
const PATIENCE_DEVIATIONS: f32 = 10;
const WALK_MM_PER_S: f32 = 1500;
const SPEED_TARGETS: f32 = 4;

const quality = changetype<Quality>(memory.data(offsetof<Quality>(), 4));

/** Starts from this noise, and from the misses that call for a patience of `scans`. */
export function assumeQuality(noiseMm: f32, scans: f32): void {
  quality.noiseMm = noiseMm;
  quality.misses = sqrt<f32>(0.25 + squared(scans / PATIENCE_DEVIATIONS)) - 0.5;
  quality.speedMmPerS = WALK_MM_PER_S;
  quality.noiseReadings = ASSUMED_NOISE_READINGS;
  quality.missReadings = ASSUMED_MISS_READINGS;
}

/** For a sensor that is known to be exact, as in `picket track`. */
export function assumeExact(): void {
  assumeQuality(0, 0);
  quality.noiseReadings = NOISE_READINGS;
}

export function knowsNoise(): bool {
  return quality.noiseReadings >= READINGS_TO_KNOW_NOISE;
}

export function learnedNoiseMm(): f32 {
  return max(quality.noiseMm, DOUBTED_NOISE_MM / quality.noiseReadings);
}

/**
 * Takes in the second difference of three successive ranges, in which a steady rate cancels. A straight path bends the
 * range upwards only, and noise either way, so the downward bends are taken, twice.
 */
export function learnNoise(bendMm: f32): void {
  let shownVariance = (squared(min<f32>(bendMm, 0)) * 2) / BEND_VARIANCES;
  if (knowsNoise()) shownVariance = min(shownVariance, squared(OUTLIER_DEVIATIONS * learnedNoiseMm()));
  const variance = squared(quality.noiseMm);
  quality.noiseReadings = min(quality.noiseReadings + 1, NOISE_READINGS);
  quality.noiseMm = sqrt(variance + (shownVariance - variance) / quality.noiseReadings);
}

export function missesPerReading(): f32 {
  return quality.misses;
}

/** Scans in a row that a target may be missed. Runs of misses with a mean of m have a variance of m (m + 1). */
export function patienceScans(): f32 {
  // One miss more than was seen, so that a node with few readings to go by is more patient.
  const misses = quality.misses + 1 / quality.missReadings;
  return PATIENCE_DEVIATIONS * sqrt(misses * (misses + 1));
}

/** Takes in the scans that were missed before a reading. */
export function learnMisses(scans: f32): void {
  quality.missReadings = min(quality.missReadings + 1, MISS_READINGS);
  quality.misses += (scans - quality.misses) / quality.missReadings;
}

/** What is assumed of a new target. */
export function usualSpeedMmPerS(): f32 {
  return quality.speedMmPerS;
}

export function learnUsualSpeed(speedMmPerS: f32): void {
  quality.speedMmPerS += (speedMmPerS - quality.speedMmPerS) / SPEED_TARGETS;
}
