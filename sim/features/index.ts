import type { Feature } from "./feature.js";
import { coverageFeature, type CoverageResult, type CoverageScenario } from "./coverage/index.js";
import { hostileFeature, type HostileResult, type HostileScenario } from "./hostile/index.js";
import { localizationFeature, type LocalizationResult, type LocalizationScenario } from "./localization/index.js";
import { movementFeature, type MovementResult, type MovementScenario } from "./movement/index.js";
import { networkFeature, type NetworkResult, type NetworkScenario } from "./network/index.js";
import { ownFeature, type OwnResult } from "./own/index.js";
import { trackingFeature, type TrackingResult } from "./tracking/index.js";

export type FeatureScenario = NetworkScenario &
  CoverageScenario &
  MovementScenario &
  LocalizationScenario &
  HostileScenario;
export type FeatureResult = { tracking: TrackingResult } & NetworkResult &
  CoverageResult &
  MovementResult &
  LocalizationResult &
  HostileResult &
  OwnResult;

export const FEATURES: readonly Feature<Partial<FeatureResult>>[] = [
  trackingFeature,
  networkFeature,
  coverageFeature,
  movementFeature,
  localizationFeature,
  hostileFeature,
  ownFeature,
];
