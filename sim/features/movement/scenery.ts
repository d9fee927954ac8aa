import type { Warn } from "../../../base/model.js";
import { advise } from "../../../station/barrier/advice.js";
import type { BarrierGoal } from "../../../station/deployment.js";
import type { World } from "../../core/world.js";
import type { Scenery } from "../feature.js";
import { isNarrowProfile } from "../profiles.js";
import { WheelFixes } from "./positioning.js";
import { type SpareRange, spareRangeOf, spareRangeWarning } from "./spare-range.js";

/** Fits the position sensors, and warns of a barrier that may not close. */
export function prepareBarrier(world: World, barrier: BarrierGoal, warn: Warn): SpareRange | undefined {
  const { site } = world;
  const { firmware, positioning } = site.scenario;
  if (isNarrowProfile(firmware)) warn(`barrier: the ${firmware} firmware does not drive`);
  advise(site.deployment, barrier, warn);
  const spareRange = spareRangeOf(site, barrier);
  const shortfall = spareRange && spareRangeWarning(site, barrier, spareRange);
  if (shortfall) warn(shortfall);
  if (positioning) world.watch(new WheelFixes(world, positioning.period * 1e6));
  return spareRange;
}

export const movementScenery: Scenery = (world, warn) => {
  const { barrier } = world.site.scenario;
  if (barrier) prepareBarrier(world, barrier, warn);
};
