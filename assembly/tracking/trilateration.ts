// The likeliest position, given a round's ranges and the track's prediction.
//
// A range's standard deviation is the sensor's noise, plus `spread` times twice the range. The spread is 0 unless the
// ranges come from signal strengths.
import { correct, isAlive, start } from "./filter";
import { powerOfTen } from "./floats";
import { localization, round } from "./round";
import { Range, rangeAt, Track } from "./tracks";

/** Where a descent has got to. */
@unmanaged
class Estimate {
  xMm: f32;
  yMm: f32;
  /** Along one axis, in mm². */
  variance: f32;
  /** Twice the negative log-likelihood. */
  cost: f32;
}

/** Of the fix under way. */
@unmanaged
class Search {
  spread: f32;
  /** The variance that rival minima add, by their odds. */
  doubt: f32;
  /** From the first sensor to where the next descent starts. */
  sideXMm: f32;
  sideYMm: f32;
  /** Descents that have ended. */
  descents: i32;
  /** Of the descent under way. */
  steps: i32;
}

const RANGES_TO_START: u8 = 3;
const RANGES_TO_KEEP: u8 = 2;
const MAX_DESCENT_STEPS = 8;
/** A descent has ended once a step is shorter than a tenth of a standard deviation, squared here. */
const SETTLED: f32 = 0.01;
/** A step has a term for each range and one for the prediction. A term takes about 0.4 ms on a micro:bit. */
const TERMS_IN_SLICE = 12;
/** Further descents start from this many places, a quarter turn apart. */
const SIDES = 4;
/** The prediction adds a term for each axis to the cost. */
const PREDICTION_TERMS = 2;
/** A surprise of more than about two standard deviations, squared here, pulls no harder as it grows. */
const OUTLIER: f32 = 4;
/** For signal strengths: the cost of being as far from a sensor as its range says. */
const SPRING: f32 = 0.2;
/** For signal strengths: how much each unit of spread widens the variance of a first guess. */
const PRIOR_WIDENING: f32 = 16;
/** Keeps the distance to a sensor, which is divided by, above 0. */
const LEAST_DISTANCE_MM2: f32 = 1;
/** The likelihood is exp(−cost / 2). */
const DECADES_PER_COST: f32 = <f32>(-0.5 / Math.LN10);

const latest = changetype<Estimate>(memory.data(offsetof<Estimate>(), 4));
const best = changetype<Estimate>(memory.data(offsetof<Estimate>(), 4));
const search = changetype<Search>(memory.data(offsetof<Search>(), 4));

/** The pseudo-Huber loss divides a term's weight by this. */
function discountOf(squaredSurprise: f32): f32 {
  return sqrt<f32>(1 + squaredSurprise / OUTLIER);
}

/** The pseudo-Huber loss of a term that has this discount. */
function lossOf(discount: f32): f32 {
  return 2 * OUTLIER * (discount - 1);
}

/** Springs that alone would give the weighted centroid keep weak signals from pushing a fix off the site. */
function springOf(range: Range): f32 {
  return SPRING / (range.rangeMm * range.rangeMm + range.heightMm * range.heightMm);
}

/**
 * Moves `latest` by one damped Gauss-Newton step, and returns whether it has settled. Its cost and variance are those
 * of where the step began.
 */
function step(track: Track): bool {
  const spread = search.spread;
  const toPredictionX = track.xMm - latest.xMm;
  const toPredictionY = track.yMm - latest.yMm;
  const predictionDiscount = discountOf(
    (toPredictionX * toPredictionX + toPredictionY * toPredictionY) / track.variance,
  );
  const predictionWeight = <f32>1 / predictionDiscount / track.variance;
  let cost = lossOf(predictionDiscount);
  // The normal equations are [xx xy; xy yy] · step = pull.
  let pullX = toPredictionX * predictionWeight;
  let pullY = toPredictionY * predictionWeight;
  let xx = predictionWeight;
  let yy = predictionWeight;
  let xy: f32 = 0;
  // The curvature that Gauss-Newton leaves out. Without it, steps near a line of sensors overshoot.
  let damping: f32 = 0;
  for (let i = 0; i < <i32>track.rangeCount; i++) {
    const range = rangeAt(track, i);
    const dx = latest.xMm - range.xMm;
    const dy = latest.yMm - range.yMm;
    const distanceMm = sqrt(dx * dx + dy * dy + range.heightMm * range.heightMm + LEAST_DISTANCE_MM2);
    const deviationMm = localization.noiseMm + spread * (range.rangeMm + distanceMm);
    const surprise = (range.rangeMm - distanceMm) / deviationMm;
    // The surprise falls by `slope` times (dx, dy) for each millimetre.
    const slope = (surprise * spread + 1) / (deviationMm * distanceMm);
    const discount = discountOf(surprise * surprise);
    const weightedSlope = (<f32>1 / discount) * slope;
    const stiffness = weightedSlope * slope;
    let pull = weightedSlope * surprise;
    if (spread > 0) pull -= springOf(range);
    cost += lossOf(discount);
    pullX += pull * dx;
    pullY += pull * dy;
    xx += stiffness * dx * dx;
    xy += stiffness * dx * dy;
    yy += stiffness * dy * dy;
    damping += pull;
  }
  latest.cost = cost;
  // The mean of the inverse matrix's diagonal.
  latest.variance = (xx + yy) / (2 * (xx * yy - xy * xy));
  xx += abs(damping);
  yy += abs(damping);
  const determinant = xx * yy - xy * xy;
  const stepXMm = (yy * pullX - xy * pullY) / determinant;
  const stepYMm = (xx * pullY - xy * pullX) / determinant;
  latest.xMm += stepXMm;
  latest.yMm += stepYMm;
  // The normal matrix measures a step in standard deviations, and takes it to the pull.
  return stepXMm * pullX + stepYMm * pullY < SETTLED;
}

function beginDescent(xMm: f32, yMm: f32): void {
  latest.xMm = xMm;
  latest.yMm = yMm;
  search.steps = 0;
}

function keepLatest(): void {
  best.xMm = latest.xMm;
  best.yMm = latest.yMm;
  best.variance = latest.variance;
  best.cost = latest.cost;
}

/** Keeps the better of `latest` and `best`. Takes and returns the variance that rival minima add, by their odds. */
function weighRival(doubt: f32): f32 {
  const odds = powerOfTen(abs(latest.cost - best.cost) * DECADES_PER_COST);
  const apartX = latest.xMm - best.xMm;
  const apartY = latest.yMm - best.yMm;
  // The loser's probability is odds / (1 + odds), and half of the squared distance falls on each axis.
  const loserDoubt = ((apartX * apartX + apartY * apartY) * odds) / (2 + 2 * odds);
  if (latest.cost < best.cost) {
    keepLatest();
    return max(doubt * odds, loserDoubt);
  }
  return max(doubt, loserDoubt);
}

/** False if the track has too few ranges. Neither may change until the fix is made or dropped. */
export function beginFix(track: Track): bool {
  if (track.rangeCount < (isAlive(track) ? RANGES_TO_KEEP : RANGES_TO_START)) return false;
  const spread: f32 = round.byStrength ? localization.spread : 0;
  const pivot = rangeAt(track, 0);
  const radiusMm = pivot.rangeMm + localization.noiseMm;
  if (!isAlive(track)) start(track, pivot.xMm, pivot.yMm, radiusMm * radiusMm * (spread * PRIOR_WIDENING + 1));
  search.spread = spread;
  search.doubt = 0;
  search.sideXMm = radiusMm;
  search.sideYMm = 0;
  search.descents = 0;
  beginDescent(track.xMm, track.yMm);
  return true;
}

/**
 * Weighs the descent that has ended, and begins the next; false if none is left. Sensors in a line fit the target's
 * mirror image too, so after the one from the prediction, descents start from every side of one sensor.
 */
function nextDescent(track: Track): bool {
  if (search.descents == 0) keepLatest();
  else search.doubt = weighRival(search.doubt);
  search.descents++;
  const pivot = rangeAt(track, 0);
  beginDescent(pivot.xMm + search.sideXMm, pivot.yMm + search.sideYMm);
  const turnedXMm = -search.sideYMm;
  search.sideYMm = search.sideXMm;
  search.sideXMm = turnedXMm;
  return search.descents <= SIDES;
}

/** Does one slice of the fix. True once it has corrected the track, which has a position if it is then alive. */
export function advanceFix(track: Track): bool {
  const steps = max(TERMS_IN_SLICE / (<i32>track.rangeCount + 1), 1);
  for (let i = 0; i < steps; i++) {
    search.steps++;
    const ended = step(track) || search.steps == MAX_DESCENT_STEPS;
    if (!ended || nextDescent(track)) continue;
    // Ranges that disagree by more than their noise are trusted that much less.
    const costPerTerm = best.cost / <f32>(<i32>track.rangeCount + PREDICTION_TERMS);
    correct(track, best.xMm, best.yMm, best.variance * max<f32>(1, costPerTerm) + search.doubt);
    return true;
  }
  return false;
}
