// The likeliest position, given a round's ranges and the track's prediction.
//
// A range's standard deviation is a length or, if it comes from a signal strength, `spread` times twice the range.
// Either is the setting's, scaled by the misfit that has been learned.
import { copyBytes } from "../kernel/bytes";
import { AXES, correct, isAlive, start } from "./filter";
import { powerOfTen, squared } from "./floats";
import { learnMisfit, settleScale } from "./misfit";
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
  /** The part of the cost that is the ranges', and the most that is one range's. */
  rangesLoss: f32;
  worstLoss: f32;
}

/** Of the fix under way. */
@unmanaged
class Search {
  deviationMm: f32;
  spread: f32;
  leastSwerveMm2: f32;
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
/** Cuts descents shorter where there are many ranges, so that a micro:bit ends the fix within the round. */
const TERMS_IN_DESCENT = 125;
/** A descent has ended once a step is shorter than about a third of a standard deviation, squared here. */
const SETTLED: f32 = 0.1;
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
/** Even an exact sensor's range is extrapolated to the round's instant. */
const LEAST_DEVIATION_MM: f32 = 30;
/**
 * Bias and survey error are the same in the next round, so averaging over rounds does not lessen them. With a swerve
 * of at least this many times a range's variance, the filter does not believe that it does.
 */
const LEAST_SWERVE_IN_VARIANCES: f32 = 8;
/** Three ranges or fewer are often all wrong in one way and still fit, so their fix has this many times the variance. */
const FEW_RANGES_WIDENING: f32 = 2;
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
  return SPRING / (squared(range.rangeMm) + squared(range.heightMm));
}

/**
 * Moves `latest` by one damped Gauss-Newton step, and returns whether it has settled. Its cost and variance are those
 * of where the step began.
 */
function step(track: Track): bool {
  const spread = search.spread;
  const toPredictionX = track.xMm - latest.xMm;
  const toPredictionY = track.yMm - latest.yMm;
  const predictionDiscount = discountOf((squared(toPredictionX) + squared(toPredictionY)) / track.variance);
  const predictionWeight = <f32>1 / predictionDiscount / track.variance;
  let rangesLoss: f32 = 0;
  let worstLoss: f32 = 0;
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
    const distanceMm = sqrt(dx * dx + dy * dy + squared(range.heightMm) + LEAST_DISTANCE_MM2);
    const deviationMm = search.deviationMm + spread * (range.rangeMm + distanceMm);
    const surprise = (range.rangeMm - distanceMm) / deviationMm;
    // The surprise falls by `slope` times (dx, dy) for each millimetre.
    const slope = (surprise * spread + 1) / (deviationMm * distanceMm);
    const discount = discountOf(surprise * surprise);
    const weightedSlope = (<f32>1 / discount) * slope;
    const stiffness = weightedSlope * slope;
    let pull = weightedSlope * surprise;
    if (spread > 0) pull -= springOf(range);
    const loss = lossOf(discount);
    rangesLoss += loss;
    worstLoss = max(worstLoss, loss);
    pullX += pull * dx;
    pullY += pull * dy;
    xx += stiffness * dx * dx;
    xy += stiffness * dx * dy;
    yy += stiffness * dy * dy;
    damping += pull;
  }
  latest.cost = rangesLoss + lossOf(predictionDiscount);
  latest.rangesLoss = rangesLoss;
  latest.worstLoss = worstLoss;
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
  copyBytes(changetype<usize>(best), changetype<usize>(latest), offsetof<Estimate>());
}

/** Of the less likely of two places. */
function oddsOf(cost: f32, otherCost: f32): f32 {
  return powerOfTen(abs(cost - otherCost) * DECADES_PER_COST);
}

/** The variance that the loser of `latest` and `best` adds to the winner. */
function doubtOf(odds: f32): f32 {
  // The loser's probability is odds / (1 + odds), and half of the squared distance falls on each axis.
  return ((squared(latest.xMm - best.xMm) + squared(latest.yMm - best.yMm)) * odds) / (AXES * (1 + odds));
}

/** Keeps the better of `latest` and `best`, and the doubt that the other leaves. */
function weighRival(track: Track): void {
  const odds = oddsOf(latest.cost, best.cost);
  // A prediction that came from a guess is no evidence for it, so an old doubt stays until the ranges remove it.
  const oldDoubt = min(doubtOf(oddsOf(latest.rangesLoss, best.rangesLoss)), track.doubtMm2);
  const doubt = max(doubtOf(odds), oldDoubt);
  if (latest.cost < best.cost) {
    keepLatest();
    search.doubt *= odds;
  }
  search.doubt = max(search.doubt, doubt);
}

function expectRanges(): void {
  const deviationMm = settleScale(LEAST_DEVIATION_MM / localization.noiseMm) * localization.noiseMm;
  search.deviationMm = deviationMm;
  search.spread = 0;
  search.leastSwerveMm2 = LEAST_SWERVE_IN_VARIANCES * squared(deviationMm);
}

/** Shadowing persists and the filter averages over it, so a good fit earns no more trust than the settings give. */
function expectStrengths(): void {
  search.deviationMm = 0;
  search.spread = settleScale(1) * localization.spread;
  search.leastSwerveMm2 = localization.swerveMm2;
}

/** False if the track has too few ranges. Neither may change until the fix is made or dropped. */
export function beginFix(track: Track): bool {
  if (track.rangeCount < (isAlive(track) ? RANGES_TO_KEEP : RANGES_TO_START)) return false;
  if (round.byStrength) expectStrengths();
  else expectRanges();
  const pivot = rangeAt(track, 0);
  const radiusMm = pivot.rangeMm + localization.noiseMm;
  if (!isAlive(track)) start(track, pivot.xMm, pivot.yMm, radiusMm * radiusMm * (search.spread * PRIOR_WIDENING + 1));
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
  else weighRival(track);
  search.descents++;
  const pivot = rangeAt(track, 0);
  beginDescent(pivot.xMm + search.sideXMm, pivot.yMm + search.sideYMm);
  const turnedXMm = -search.sideYMm;
  search.sideYMm = search.sideXMm;
  search.sideXMm = turnedXMm;
  return search.descents <= SIDES;
}

function endFix(track: Track): void {
  // Ranges that disagree by more than they usually do are trusted that much less.
  const costPerTerm = best.cost / <f32>(<i32>track.rangeCount + PREDICTION_TERMS);
  const widening = max<f32>(track.rangeCount > RANGES_TO_START ? 1 : FEW_RANGES_WIDENING, costPerTerm);
  correct(track, best.xMm, best.yMm, best.variance * widening + search.doubt, search.leastSwerveMm2);
  track.doubtMm2 = search.doubt;
  learnMisfit(best.rangesLoss, best.worstLoss, track.rangeCount - RANGES_TO_KEEP);
}

/** Does one slice of the fix. True once it has corrected the track, which has a position if it is then alive. */
export function advanceFix(track: Track): bool {
  const terms = <i32>track.rangeCount + 1;
  const steps = max(TERMS_IN_SLICE / terms, 1);
  for (let i = 0; i < steps; i++) {
    search.steps++;
    const ended = step(track) || search.steps == MAX_DESCENT_STEPS || search.steps * terms >= TERMS_IN_DESCENT;
    if (!ended || nextDescent(track)) continue;
    endFix(track);
    return true;
  }
  return false;
}
