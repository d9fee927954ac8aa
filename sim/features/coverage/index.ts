import type { Feature } from "../feature.js";

export type CoverageScenario = object;
export type CoverageResult = object;

export const coverageFeature: Feature<CoverageResult> = { attach: () => undefined };
