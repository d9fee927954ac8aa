// The grace: how long a target may go unsensed before a node takes it to have left.

/** A run of misses this unlikely means that the target has gone. */
const FALSE_LOSS = 0.002;
const MOST_MISSES = 20;

/** Real tags send about once a second. */
export const LEAST_RECORDED_SECONDS = 2;
const MOST_RECORDED_SECONDS = 600;
/** A tag has gone once it is unheard for this many of its usual gaps. */
const GRACE_GAPS = 4;

/** In seconds, for a sensor that scans each `period` and misses a share of its readings. */
export function graceForMisses(miss: number, period: number): number {
  const tolerated = miss > 0 ? Math.min(MOST_MISSES, Math.ceil(Math.log(FALSE_LOSS) / Math.log(miss)) - 1) : 0;
  return (tolerated + 0.5) * period;
}

/** In seconds, for tags that are heard as often as in these readings, which are in order of time. */
export function graceForReadings(readings: readonly { t: number; node: string; target: string }[]): number {
  const lastHeard = new Map<string, Map<string, number>>();
  const gaps: number[] = [];
  for (const { t, node, target } of readings) {
    const byTarget = lastHeard.get(node) ?? new Map<string, number>();
    const before = byTarget.get(target);
    if (before !== undefined) gaps.push(t - before);
    lastHeard.set(node, byTarget.set(target, t));
  }
  // The upper quartile, because a tag may send in bursts.
  const usual = Float64Array.from(gaps).sort()[Math.floor(0.75 * gaps.length)] ?? 0;
  return Math.min(MOST_RECORDED_SECONDS, Math.max(LEAST_RECORDED_SECONDS, GRACE_GAPS * usual));
}
