// Whether a standing node is where it reckons that it is, going by a series of fixes from its position sensor. The
// node is not told the sensor's error: the fixes' own scatter stands for it.
import { squareMm2 } from "./length";

/** The series is judged at this many fixes, and then at each doubling. Judging every fix would give chance more tries. */
export const FIRST_LOOK_FIXES: i32 = 4;
export const LAST_LOOK_FIXES: i32 = 128;
/** The mean's square over its variance along one axis. By chance it passes this at about one look in 300. */
const SIGNIFICANT_RATIO: f32 = 12;
/** A few fixes may lie close by luck. Dividing their scatter by this many fewer keeps those odds, as Student's t would. */
const DISCOUNTED_FIXES: i32 = 3;
const AXES: i32 = 2;
/** However sure the sensor, less than this is not worth starting the motor for. */
const NEGLIGIBLE_MM: f32 = 20;

/** Of the fixes' distances from where the node reckons that it is. */
@unmanaged
class Series {
  count: i32;
  sumXMm: i32;
  sumYMm: i32;
  sumOfSquaresMm2: f32;
}

export const series = changetype<Series>(memory.data(offsetof<Series>(), 4));

export function beginSeries(): void {
  series.count = 0;
  series.sumXMm = 0;
  series.sumYMm = 0;
  series.sumOfSquaresMm2 = 0;
}

export function addFix(offXMm: i32, offYMm: i32): void {
  series.count++;
  series.sumXMm += offXMm;
  series.sumYMm += offYMm;
  series.sumOfSquaresMm2 += squareMm2(offXMm, offYMm);
}

/** Whether the series is to be judged now, and its mean is further off than its scatter explains. */
export function isSignificantlyOff(): bool {
  const count = series.count;
  if (count < FIRST_LOOK_FIXES || popcnt(count) != 1) return false;
  const meanMm2 = squareMm2(series.sumXMm / count, series.sumYMm / count);
  const scatterMm2 = series.sumOfSquaresMm2 / <f32>count - meanMm2;
  const varianceOfMeanMm2 = scatterMm2 / <f32>(AXES * (count - DISCOUNTED_FIXES));
  return meanMm2 > max(SIGNIFICANT_RATIO * varianceOfMeanMm2, NEGLIGIBLE_MM * NEGLIGIBLE_MM);
}
