import type { Feature } from "../feature.js";

export type NetworkScenario = object;
export type NetworkResult = object;

export const networkFeature: Feature<NetworkResult> = { attach: () => undefined };
