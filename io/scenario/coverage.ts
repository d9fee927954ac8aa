import type { z } from "zod";
import type { CoverageScenario } from "../../sim/features/coverage/index.js";
import type { ScenarioContext } from "./context.js";

export const coverageShape = {};

export const resolveCoverage: (
  written: object & Partial<z.output<z.ZodObject>>,
  context: ScenarioContext,
) => CoverageScenario = () => ({});
