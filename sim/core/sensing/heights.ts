import { hasHeights } from "../../../plan/tracking/compare.js";
import type { Scenario } from "../../scenario.js";

/** Whether the sensors measure in space, and not on a floor plan. A scenario may say so by giving its targets a z. */
export function sensesHeights({ sensing, targets }: Scenario): boolean {
  return sensing.heights ?? (Array.isArray(targets) && hasHeights(targets));
}
