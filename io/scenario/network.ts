import type { z } from "zod";
import type { NetworkScenario } from "../../sim/features/network/index.js";
import type { ScenarioContext } from "./context.js";

export const networkShape = {};

export const resolveNetwork: (
  written: object & Partial<z.output<z.ZodObject>>,
  context: ScenarioContext,
) => NetworkScenario = () => ({});
