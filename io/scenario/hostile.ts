import type { z } from "zod";
import type { HostileScenario } from "../../sim/features/hostile/index.js";
import type { ScenarioContext } from "./context.js";

export const hostileShape = {};

export const resolveHostile: (
  written: object & Partial<z.output<z.ZodObject>>,
  context: ScenarioContext,
) => HostileScenario = () => ({});
