import { boardFeature, boardScenery, type BoardResult } from "./board/index.js";
import { coverageFeature, coverageScenery, type CoverageResult } from "./coverage/index.js";
import type { Feature, Scenery } from "./feature.js";
import { hostileFeature, hostileScenery, type HostileResult } from "./hostile/index.js";
import { localizationFeature, localizationScenery, type LocalizationResult } from "./localization/index.js";
import { movementFeature, type MovementResult } from "./movement/index.js";
import { movementScenery } from "./movement/scenery.js";
import { networkFeature, networkScenery, type NetworkResult } from "./network/index.js";
import { ownFeature, type OwnResult } from "./own/index.js";
import { traceFeature, traceScenery } from "./trace.js";
import { trackingFeature, trackingScenery, type TrackingResult } from "./tracking/index.js";

export type FeatureResult = { tracking: TrackingResult } & NetworkResult &
  CoverageResult &
  MovementResult &
  LocalizationResult &
  HostileResult &
  OwnResult &
  BoardResult;

export const FEATURES: readonly Feature<Partial<FeatureResult>>[] = [
  traceFeature,
  trackingFeature,
  networkFeature,
  coverageFeature,
  movementFeature,
  localizationFeature,
  hostileFeature,
  ownFeature,
  boardFeature,
];

/** What is left of the features where nothing is scored. */
export const SCENERY: readonly Scenery[] = [
  traceScenery,
  trackingScenery,
  networkScenery,
  coverageScenery,
  movementScenery,
  localizationScenery,
  hostileScenery,
  boardScenery,
];
