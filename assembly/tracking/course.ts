// What the ranges of two nodes say of a target's speed, and how far the target will go before it leaves one's reach.
import { squared } from "./floats";
import { hasRate, rateErrorMmPerS, Sight, possibleSpeedOf } from "./sight";

/** No target is taken to be faster. It keeps the filter's squares finite, whatever another node says. */
export const TOP_SPEED_MM_PER_S: f32 = 1e6;
/** Each is a standard deviation, as a share of the speed. Of the speed, before a new pair of rates: */
const SPEED_DOUBT: f32 = 0.2;
/** Of a rate at the least, since the two are not of one instant: */
const RATE_DOUBT: f32 = 0.05;
/** Of a rate at the most, if it is to be worth telling: */
const SURE_RATE: f32 = 0.25;

export function hasSureRate(sight: Sight): bool {
  // A range from signal strengths has no rate, and no variance of it.
  return hasRate(sight) && sight.rateVariance > 0 && rateErrorMmPerS(sight) < SURE_RATE * possibleSpeedOf(sight);
}

/**
 * Pools this node's rate with that of another, which is `squaredApartMm2` away. The two ranges give the angle between
 * the lines of sight, and the rates are the velocity's parts along those. Nearly parallel lines count for little.
 */
export function poolRates(sight: Sight, otherRangeMm: f32, otherRateMmPerS: f32, squaredApartMm2: f32): void {
  const cosine =
    (squared(sight.rangeMm) + squared(otherRangeMm) - squaredApartMm2) / (2 * sight.rangeMm * otherRangeMm);
  const squaredSine: f32 = 1 - squared(cosine);
  const squaredAcross = squared(otherRateMmPerS - sight.rateMmPerS * cosine) / squaredSine;
  const pooledMmPerS = sqrt(squared(sight.rateMmPerS) + squaredAcross);
  const doubt = squared(SPEED_DOUBT * max(possibleSpeedOf(sight), abs(otherRateMmPerS))) * squaredSine;
  const gain = doubt / (doubt + squared(rateErrorMmPerS(sight)) + squared(RATE_DOUBT * pooledMmPerS));
  const speedMmPerS = sight.speedMmPerS + gain * (pooledMmPerS - sight.speedMmPerS);
  // Ranges that make no triangle say nothing. Neither does a NaN, which compares as false.
  if (squaredSine > 0 && speedMmPerS < TOP_SPEED_MM_PER_S) sight.speedMmPerS = speedMmPerS;
}

/** How far a target that keeps its heading goes from its last reading until it is `reachMm` away. */
export function distanceToRimMm(sight: Sight, reachMm: f32): f32 {
  const rangeMm = min(abs(sight.rangeMm), reachMm);
  // How far the target is past its closest approach.
  const pastMm = (rangeMm * sight.rateMmPerS) / possibleSpeedOf(sight);
  return sqrt(squared(pastMm) + (reachMm - rangeMm) * (reachMm + rangeMm)) - pastMm;
}
