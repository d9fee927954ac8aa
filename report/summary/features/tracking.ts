import type { TrackingResult } from "../../../sim/features/tracking/index.js";
import type { SimResult } from "../../../sim/result.js";
import { percent } from "../../text.js";

/** Whether the time in range of dead nodes shows in the printed share. */
export function deadNodesMatter({ trackedFraction, deployedFraction }: TrackingResult): boolean {
  return percent(trackedFraction) !== percent(deployedFraction);
}

export function trackingRows({ tracking }: SimResult): [label: string, text: string][] {
  const { assignments, optimal, trackedFraction, deployedFraction, duplicateFraction } = tracking;
  if (tracking.secondsInDeployedRange === 0) return [];
  const ofAll = `${percent(deployedFraction)} of the time in range of any node, the dead included`;
  if (tracking.secondsInRange === 0) return [["tracked", ofAll]];
  const shares = deadNodesMatter(tracking)
    ? `${ofAll}; ${percent(trackedFraction)} of that in range of a live one`
    : `${percent(trackedFraction)} of the time in range`;
  // Losing targets lowers the ratio, so it never stands alone.
  const ratio = `${(assignments / optimal).toFixed(3)} times the optimal ${optimal}`;
  return [
    ["tracked", `${shares}; by too many nodes ${percent(duplicateFraction)}`],
    ["assignments", `${assignments}, which is ${ratio}, with ${percent(deployedFraction)} tracked`],
  ];
}
