import { boardFeature, type BoardResult } from "./board/index.js";
import { coverageFeature, type CoverageResult } from "./coverage/index.js";
import type { Feature } from "./feature.js";
import { hostileFeature, type HostileResult } from "./hostile/index.js";
import { localizationFeature, type LocalizationResult } from "./localization/index.js";
import { movementFeature, type MovementResult } from "./movement/index.js";
import { networkFeature, type NetworkResult } from "./network/index.js";
import { ownFeature, type OwnResult } from "./own/index.js";
import { traceFeature } from "./trace.js";
import { trackingFeature, type TrackingResult } from "./tracking/index.js";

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
