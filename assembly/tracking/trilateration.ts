// The likeliest position, given a round's ranges and the track's prediction.
import { powerOfTen } from "./sensing";
import { correct, localization, rangeAt, start, Track } from "./tracks";

/** Where one descent ended. `cost` is twice the negative log-likelihood. */
@unmanaged
class Minimum {
  xMm: f32;
  yMm: f32;
  variance: f32;
  cost: f32;
}

const STEPS = 8;
/** A surprise of more than about two standard deviations, squared here, pulls no harder as it grows. */
const OUTLIER: f32 = 4;
/** For signal strengths: the cost of being as far from a sensor as its range says. */
const SPRING: f32 = 0.2;

const found = changetype<Minimum>(memory.data(offsetof<Minimum>()));

/** Adds a squared surprise to the cost by the pseudo-Huber loss, and returns the share of its weight that it keeps. */
function weigh(squared: f32): f32 {
  const root = sqrt<f32>(1 + squared / OUTLIER);
  found.cost += 2 * OUTLIER * (root - 1);
  return 1 / root;
}

/** Damped Gauss-Newton steps from a place. A range's error is the sensor's noise plus `spread` times twice the range. */
function descend(track: Track, spread: f32, xMm: f32, yMm: f32): void {
  for (let step = 0; step < STEPS; step++) {
    found.cost = 0;
    let pullX = track.xMm - xMm;
    let pullY = track.yMm - yMm;
    let xx = weigh((pullX * pullX + pullY * pullY) / track.variance) / track.variance;
    let yy = xx;
    let xy: f32 = 0;
    let damping: f32 = 0;
    pullX *= xx;
    pullY *= xx;
    for (let i = 0; i < <i32>track.rangeCount; i++) {
      const range = rangeAt(track, i);
      const dx = xMm - range.xMm;
      const dy = yMm - range.yMm;
      const distance = sqrt(dx * dx + dy * dy + range.heightMm * range.heightMm + 1);
      const deviation = localization.noiseMm + spread * (range.rangeMm + distance);
      const surprise = (range.rangeMm - distance) / deviation;
      // The surprise falls by `slope` times (dx, dy) for each millimetre.
      const slope = (surprise * spread + 1) / (deviation * distance);
      const weighted = weigh(surprise * surprise) * slope;
      // Springs that alone would give the weighted centroid keep weak signals from pushing a fix off the site.
      const spring = spread > 0 ? SPRING / (range.rangeMm * range.rangeMm + range.heightMm * range.heightMm) : <f32>0;
      const pull = weighted * surprise - spring;
      const stiffness = weighted * slope;
      pullX += pull * dx;
      pullY += pull * dy;
      xx += stiffness * dx * dx;
      xy += stiffness * dx * dy;
      yy += stiffness * dy * dy;
      // The curvature that Gauss-Newton leaves out. Without it, steps near a line of sensors overshoot.
      damping += pull;
    }
    found.variance = (xx + yy) / (2 * (xx * yy - xy * xy));
    xx += abs(damping);
    yy += abs(damping);
    const determinant = xx * yy - xy * xy;
    found.xMm = xMm += (yy * pullX - xy * pullY) / determinant;
    found.yMm = yMm += (xx * pullY - xy * pullX) / determinant;
  }
}

/**
 * Corrects the track by its ranges, if there are enough: three to start it, and two to keep it. Sensors in a line fit
 * the target's mirror image too, so descents start from the prediction and from every side of one sensor, and a rival
 * minimum adds to the variance by its odds.
 */
export function trilaterate(track: Track, spread: f32): bool {
  if (track.rangeCount < (track.life == 0 ? 3 : 2)) return false;
  const pivot = rangeAt(track, 0);
  let dx = pivot.rangeMm + localization.noiseMm;
  let dy: f32 = 0;
  if (track.life == 0) start(track, pivot, dx * dx * (spread * 16 + 1));
  descend(track, spread, track.xMm, track.yMm);
  let xMm = found.xMm;
  let yMm = found.yMm;
  let variance = found.variance;
  let cost = found.cost;
  let doubt: f32 = 0;
  for (let side = 0; side < 4; side++) {
    descend(track, spread, pivot.xMm + dx, pivot.yMm + dy);
    const odds = powerOfTen(abs(found.cost - cost) * <f32>(-0.5 / Math.LN10));
    const apartX = found.xMm - xMm;
    const apartY = found.yMm - yMm;
    if (found.cost < cost) {
      xMm = found.xMm;
      yMm = found.yMm;
      variance = found.variance;
      cost = found.cost;
      doubt *= odds;
    }
    doubt = max(doubt, ((apartX * apartX + apartY * apartY) * odds) / (2 + 2 * odds));
    const turned = -dy;
    dy = dx;
    dx = turned;
  }
  // Ranges that disagree by more than their noise are trusted that much less.
  correct(track, xMm, yMm, variance * max<f32>(1, cost / <f32>(<i32>track.rangeCount + 2)) + doubt);
  return track.life != 0;
}
