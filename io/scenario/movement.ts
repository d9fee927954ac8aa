import type { z } from "zod";
import type { MovementScenario } from "../../sim/features/movement/index.js";
import type { ScenarioContext } from "./context.js";

export const movementShape = {};

export const resolveMovement: (
  written: object & Partial<z.output<z.ZodObject>>,
  context: ScenarioContext,
) => MovementScenario = () => ({});
