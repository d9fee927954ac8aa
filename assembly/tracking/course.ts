// What the ranges of two nodes say of a target's speed, and how far the target will go before it leaves one's reach.
import { squared } from "./floats";
import { knowsNoise } from "./quality";
import { hasRate, rateErrorMmPerS, Sight, speedOf } from "./sight";

/** The standard deviation of the speed before a new pair of rates, as a share of it. */
const SPEED_DOUBT: f32 = 0.2;
/** The least error of a rate, as a share of the speed, since the two are not of one instant. */
const RATE_DOUBT: f32 = 0.05;
/** A rate with a larger standard deviation, as a share of the speed, is not worth another node's while. */
const SURE_RATE: f32 = 0.33;

export function hasSureRate(sight: Sight): bool {
  return (
    knowsNoise() && hasRate(sight) && sight.rateVariance > 0 && rateErrorMmPerS(sight) < SURE_RATE * speedOf(sight)
  );
}

/**
 * Pools this node's rate with that of another, which is `squaredApartMm2` away. The two ranges give the angle between
 * the lines of sight, and the rates are the velocity's parts along those. Lines that are nearly parallel count for little.
 */
export function poolRates(sight: Sight, otherRangeMm: f32, otherRateMmPerS: f32, squaredApartMm2: f32): void {
  const cosine =
    (squared(sight.rangeMm) + squared(otherRangeMm) - squaredApartMm2) / (2 * sight.rangeMm * otherRangeMm);
  const squaredSine: f32 = 1 - squared(cosine);
  const across = squared(otherRateMmPerS - sight.rateMmPerS * cosine) / squaredSine;
  const pooledMmPerS = sqrt(squared(sight.rateMmPerS) + across);
  const speedMmPerS = max(speedOf(sight), abs(otherRateMmPerS));
  const trust = squared(SPEED_DOUBT * speedMmPerS) * squaredSine;
  const gain = trust / (trust + squared(rateErrorMmPerS(sight)) + squared(RATE_DOUBT * pooledMmPerS));
  // Ranges that make no triangle say nothing. Neither does nonsense, which compares as false.
  if (knowsNoise() && squaredSine > 0 && gain > 0) sight.speedMmPerS += gain * (pooledMmPerS - sight.speedMmPerS);
}

/** How far a target that keeps its heading goes from its last reading until it is `reachMm` away. */
export function distanceToRimMm(sight: Sight, reachMm: f32): f32 {
  const rangeMm = min(abs(sight.rangeMm), reachMm);
  // How far the target is past its closest approach.
  const pastMm = (rangeMm * sight.rateMmPerS) / max(speedOf(sight), abs(sight.rateMmPerS));
  return sqrt(squared(pastMm) + (reachMm - rangeMm) * (reachMm + rangeMm)) - pastMm;
}
