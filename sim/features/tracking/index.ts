import { isOneDimensional } from "../../../plan/tracking/compare.js";
import { optimalHolds } from "../../../plan/tracking/optimum.js";
import { MAX_ADDRESS, numberFor } from "../../../station/survey.js";
import type { World } from "../../core/world.js";
import type { Feature, Scenery } from "../feature.js";
import { warnOfEarshot } from "./earshot.js";
import { type HoldLog, holdLogOf } from "./holds.js";
import { secondsOnlyIn, stretchesOf } from "./score.js";
import { Truth } from "./truth.js";

/** Shares are of the time that targets spend in range of a live node. */
export interface TrackingResult {
  /** Times that a node took up a target. */
  assignments: number;
  optimal: number;
  /** A node in range holds the target. */
  trackedFraction: number;
  /** k or more do. */
  fullFraction: number;
  /** More than k do. */
  duplicateFraction: number;
  /** That time, summed over targets. */
  secondsInRange: number;
  /** As `trackedFraction`, but of the time in range of any node, the dead included. */
  deployedFraction: number;
  secondsInDeployedRange: number;
  /** Times that a node's table of targets was full. */
  overflows: number;
}

export const trackingScenery: Scenery = (world, warn) => {
  const { site } = world;
  if (site.tracks.length > MAX_ADDRESS) warn(`there are only ${MAX_ADDRESS} target numbers, so some targets share one`);
  site.recording?.mismatches.forEach((text) => warn(`sensing.replay: ${text}`));
  if (site.tracks.length === 0) return;
  warnOfEarshot(world, warn);
  if (site.scenario.tracking.policy === "interval" && !isOneDimensional(site.nodes, site.tracks)) {
    warn("`interval` keeps its bound only on a line along x");
  }
};

function score(world: World, log: HoldLog): TrackingResult {
  const { targetIds, scenario } = world.site;
  const { k } = scenario.tracking;
  let [optimal, seconds, deployed, tracked, full, duplicate] = [0, 0, 0, 0, 0, 0];
  let truth: Truth | undefined;
  targetIds.forEach((_, index) => {
    const { live: visits, dead } = (truth ??= new Truth(world)).visitsByPower(index);
    deployed += secondsOnlyIn(dead, visits);
    optimal += optimalHolds(visits, k).length;
    for (const { from, until, holding } of stretchesOf(visits, log.holds.get(numberFor(index)) ?? [])) {
      seconds += until - from;
      if (holding > 0) tracked += until - from;
      if (holding >= k) full += until - from;
      if (holding > k) duplicate += until - from;
    }
  });
  deployed += seconds;
  return {
    assignments: log.assignments,
    optimal,
    // With nothing to track, nothing was missed.
    trackedFraction: seconds > 0 ? tracked / seconds : 1,
    fullFraction: seconds > 0 ? full / seconds : 1,
    duplicateFraction: seconds > 0 ? duplicate / seconds : 0,
    secondsInRange: seconds,
    deployedFraction: deployed > 0 ? tracked / deployed : 1,
    secondsInDeployedRange: deployed,
    overflows: log.overflows,
  };
}

export const trackingFeature: Feature<{ tracking: TrackingResult }> = (world, warn) => {
  trackingScenery(world, warn);
  const log = holdLogOf(world);
  return () => {
    const tracking = score(world, log);
    if (world.site.tracks.length > 0 && tracking.secondsInRange === 0) {
      warn("no target came in range of a live node: check the units, sensing.range, targets.offset and duration");
    }
    return { tracking };
  };
};
