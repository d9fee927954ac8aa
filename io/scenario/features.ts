import type { z } from "zod";
import type { Scenario } from "../../sim/scenario.js";
import type { ScenarioContext } from "./context.js";
import { coverageShape, resolveCoverage } from "./coverage.js";
import { hostileShape, resolveHostile } from "./hostile.js";
import { localizationShape, resolveLocalization } from "./localization.js";
import { movementShape, resolveMovement } from "./movement.js";
import { networkShape, resolveNetwork } from "./network.js";

export const featureShapes = {
  ...networkShape,
  ...coverageShape,
  ...movementShape,
  ...localizationShape,
  ...hostileShape,
};

export function resolveFeatures(
  written: z.output<z.ZodObject<typeof featureShapes>>,
  context: ScenarioContext,
): Pick<Scenario, keyof typeof featureShapes | "spareGateways"> {
  return {
    ...resolveNetwork(written, context),
    ...resolveCoverage(written, context),
    ...resolveMovement(written, context),
    ...resolveLocalization(written, context),
    ...resolveHostile(written, context),
  };
}
