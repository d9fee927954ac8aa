import { Failure } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import { brief, requireEnough } from "../../plan/barrier/checks.js";
import { outlineOf } from "../../plan/barrier/outline.js";
import { planBarrier } from "../../plan/barrier/plan.js";
import type { BarrierGoal, Deployment } from "../deployment.js";
import { moversOf, plannedRangeOf, radioRangeOf } from "./settings.js";

/** Warns of a barrier that cannot close or cannot mend itself. */
export function advise(deployment: Deployment, barrier: BarrierGoal, warn: Warn): void {
  const { shape } = barrier;
  const [movers, range] = [moversOf(deployment.survey), plannedRangeOf(deployment.survey, barrier)];
  const outline = "points" in shape ? undefined : outlineOf(shape);
  try {
    if (outline) requireEnough(movers.length, outline.sensorsNeeded(range), range, outline.closingRange(movers.length));
    else planBarrier(movers, shape, { range });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    warn(`barrier: it cannot close: ${error.message}`);
  }
  if (!outline || movers.length < 2) return;
  const spacing = "circle" in shape ? outline.closingRange(movers.length / 2) : 2 * outline.closingRange(movers.length);
  const radio = radioRangeOf(deployment, barrier);
  if (spacing > radio) {
    warn(
      `barrier: neighbours will stand up to ${brief(spacing)} m apart, beyond the radio's range of ` +
        `${Number(radio.toPrecision(3))} m, so a death may go unnoticed`,
    );
  }
}
