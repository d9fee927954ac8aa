import type { Feature } from "../feature.js";

export type HostileScenario = object;
export type HostileResult = object;

export const hostileFeature: Feature<HostileResult> = { attach: () => undefined };
