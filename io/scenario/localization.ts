import type { z } from "zod";
import type { LocalizationScenario } from "../../sim/features/localization/index.js";
import type { ScenarioContext } from "./context.js";

export const localizationShape = {};

export const resolveLocalization: (
  written: object & Partial<z.output<z.ZodObject>>,
  context: ScenarioContext,
) => LocalizationScenario = () => ({});
