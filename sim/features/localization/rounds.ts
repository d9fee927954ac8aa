import type { World } from "../../core/world.js";
import { stretchesOf } from "../tracking/score.js";
import { Truth } from "../tracking/truth.js";

const RANGES_FOR_A_FIX = 3;

export interface FixedRounds {
  /** Rounds in which a target was in range of three live nodes, summed over targets. */
  rounds: number;
  /** The share of those whose fix is on the tracks; null if there were none. */
  fixedFraction: number | null;
}

/**
 * `timesOf` gives the times of a target's fixes, in order, by its index in the site. Rounds are counted by their
 * length, since only the nodes know when theirs begin. A fix from two ranges does not make up for one that is missing.
 */
export function fixedRounds(world: World, period: number, timesOf: (target: number) => readonly number[]): FixedRounds {
  let [seconds, fixes] = [0, 0];
  let truth: Truth | undefined;
  world.site.targetIds.forEach((_, index) => {
    const times = timesOf(index);
    let next = 0;
    for (const { from, until, inRange } of stretchesOf((truth ??= new Truth(world)).visitsOfTarget(index), [])) {
      if (inRange < RANGES_FOR_A_FIX) continue;
      seconds += until - from;
      for (; next < times.length && times[next] < until; next++) if (times[next] >= from) fixes++;
    }
  });
  const rounds = Math.round(seconds / period);
  // A stretch may hold one round more than its length says.
  return { rounds, fixedFraction: rounds > 0 ? Math.min(1, fixes / rounds) : null };
}
