/** What one node's own readings tell it about one target. */
@unmanaged
export class Sight {
  /** Filtered range, and its rate of change, at `seenUs`. */
  rangeMm: f32;
  rateMmPerS: f32;
  /** The target's speed is at least its range rate at any node; this is the best such bound known. */
  speedMmPerS: f32;
  seenUs: u32;
  /** Readings that the filter's gains now stand for; 0 while the target is not sensed. */
  depth: u8;
  /** Other nodes' ranges to the target that were heard in this round of localization. */
  rangesHeard: u8;
}

/** Smoothing stops once a rate is this exact: more would only lag behind turns. */
const RATE_ERROR_MM_PER_S: f32 = 300;
const MAX_DEPTH: u8 = 20;
/** A slow walk. Keeps the prediction finite for a target that stands still. */
const LEAST_SPEED_MM_PER_S: f32 = 500;
/** Lets the speed bound follow a target that slows. */
const SPEED_DECAY_PER_S: f32 = 0.2;
/** How far a range from signal strengths lags behind the target. */
export const ROUGH_MEMORY_US: u32 = 500_000;

/** An alpha-beta filter whose gains are those of a straight line fitted to the last `depth` readings. */
export function observe(sight: Sight, rangeMm: f32, nowUs: u32, noiseMm: f32): void {
  const seconds = <f32>(nowUs - sight.seenUs) * 1e-6;
  sight.seenUs = nowUs;
  if (sight.depth == 0) {
    sight.depth = 1;
    sight.rangeMm = rangeMm;
    sight.rateMmPerS = 0;
    return;
  }
  if (seconds == 0) return;
  // The slope of a line through n readings has a variance of about 12 noise² / (seconds² n³).
  let n = <f32>sight.depth;
  const allowedMm = RATE_ERROR_MM_PER_S * seconds;
  const rough = n * n * n * allowedMm * allowedMm < 12 * noiseMm * noiseMm;
  if (sight.depth < 2 || (rough && sight.depth < MAX_DEPTH)) n = <f32>++sight.depth;
  const expectedMm = sight.rangeMm + sight.rateMmPerS * seconds;
  const surpriseMm = (rangeMm - expectedMm) / (n * (n + 1));
  sight.rangeMm = expectedMm + surpriseMm * (4 * n - 2);
  sight.rateMmPerS += (surpriseMm * 6) / seconds;
  sight.speedMmPerS /= 1 + SPEED_DECAY_PER_S * seconds;
  if (!rough || sight.depth == MAX_DEPTH) learnSpeed(sight, abs(sight.rateMmPerS));
}

/**
 * A range from a signal strength is too rough for a rate. A signal fades far more than it ever gains, so this keeps a
 * running harmonic mean, which heeds the strong readings.
 */
export function observeRoughly(sight: Sight, rangeMm: f32, nowUs: u32): void {
  const past = min(<f32>sight.depth, <f32>ROUGH_MEMORY_US / <f32>(nowUs - sight.seenUs));
  sight.rangeMm = sight.depth == 0 ? rangeMm : (past + 1) / (past / sight.rangeMm + 1 / rangeMm);
  if (sight.depth < MAX_DEPTH) sight.depth++;
  sight.seenUs = nowUs;
}

export function learnSpeed(sight: Sight, speedMmPerS: f32): void {
  sight.speedMmPerS = max(sight.speedMmPerS, speedMmPerS);
}

/** Seconds until a target that keeps its speed and heading is `reachMm` away. */
export function predictedStay(sight: Sight, reachMm: f32): f32 {
  const speed = max(max(sight.speedMmPerS, abs(sight.rateMmPerS)), LEAST_SPEED_MM_PER_S);
  const range = min(sight.rangeMm, reachMm);
  // How far the target is past its closest approach, along its heading.
  const past = (range * sight.rateMmPerS) / speed;
  return (sqrt(past * past + reachMm * reachMm - range * range) - past) / speed;
}
