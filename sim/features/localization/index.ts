import type { Feature } from "../feature.js";

export type LocalizationScenario = object;
export type LocalizationResult = object;

export const localizationFeature: Feature<LocalizationResult> = { attach: () => undefined };
