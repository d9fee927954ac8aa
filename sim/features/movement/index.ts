import type { Feature } from "../feature.js";

export type MovementScenario = object;
export type MovementResult = object;

export const movementFeature: Feature<MovementResult> = { attach: () => undefined };
