import type { Sensor } from "../../base/model.js";
import { checkBarrier, checkOptions, checkSensors } from "./checks.js";
import { planPoints } from "./points.js";
import { planSpacing } from "./spacing.js";
import type { Barrier, BarrierOptions, BarrierPlan } from "./types.js";

/**
 * Plans where each sensor drives to form a barrier. Throws `InputError` for a question that makes no sense, and
 * `Failure` when the sensors are too few or a point is out of reach.
 */
export function planBarrier(sensors: readonly Sensor[], barrier: Barrier, options: BarrierOptions = {}): BarrierPlan {
  checkOptions(barrier, options);
  checkBarrier(barrier, options);
  checkSensors(sensors);
  return "points" in barrier ? planPoints(sensors, barrier, options) : planSpacing(sensors, barrier, options);
}
