// What a node has learned of its own sensor: how noisy it is, and how many readings it misses.
import { squared } from "./floats";

@unmanaged
class Quality {
  /** The standard deviation of a range. */
  noiseMm: f32;
  /** Scans missed for each reading. */
  misses: f32;
  /** How many readings `misses` stands for. */
  weight: f32;
  noiseWeight: f32;
}

/** Keeps the filter's sums well within the precision of an f32, and lets the estimate grow again. */
const LEAST_NOISE_MM: f32 = 3;
/** The noise is a running mean over about so many readings. */
const NOISE_READINGS: f32 = 64;
/** What is assumed of misses counts as the first number of readings, and the mean runs over at most the second. */
const ASSUMED_READINGS: f32 = 8;
const MISS_READINGS: f32 = 256;
/** A run of misses that is so many standard deviations long means that the target has gone. */
const PATIENCE_DEVIATIONS: f32 = 10;

const quality = changetype<Quality>(memory.data(offsetof<Quality>(), 4));

export function learnedNoiseMm(): f32 {
  return max(quality.noiseMm, LEAST_NOISE_MM);
}

/** Takes in how far off a reading was, in squared standard deviations. That is 1 on average if the noise is right. */
export function learnNoise(squaredDeviations: f32): void {
  quality.noiseWeight = min(quality.noiseWeight + 1, NOISE_READINGS);
  quality.noiseMm = learnedNoiseMm() * sqrt<f32>(1 + (squaredDeviations - 1) / quality.noiseWeight);
}

export function knowsNoise(): bool {
  return quality.noiseWeight > 6;
}

/** Scans in a row that a target may be missed. Runs of misses with a mean of m have a variance of m (m + 1). */
export function patienceScans(): f32 {
  return PATIENCE_DEVIATIONS * sqrt(quality.misses * (quality.misses + 1));
}

/** Takes in the scans that were missed before a reading. */
export function learnMisses(scans: f32): void {
  quality.weight = min(quality.weight + 1, MISS_READINGS);
  quality.misses += (scans - quality.misses) / quality.weight;
}

/** Starts from this noise, and from the misses that call for a patience of `scans`. */
export function assumeQuality(noiseMm: f32, scans: f32): void {
  quality.noiseMm = noiseMm;
  quality.misses = sqrt<f32>(0.25 + squared(scans / PATIENCE_DEVIATIONS)) - 0.5;
  quality.noiseWeight = 1;
  quality.weight = ASSUMED_READINGS;
}
