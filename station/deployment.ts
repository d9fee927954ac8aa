// All that the base station is given. Units are metres and seconds, and docs/scenario.md explains each key.
import type { Point } from "../base/model.js";
import type { TaggedBytes } from "../host/records/layout.js";
import type { Policy } from "../host/records/tracking.js";
import type { Barrier } from "../plan/barrier/types.js";
import type { RadioFigures } from "../plan/radio.js";
import type { Survey, SurveyedNode } from "./survey.js";

export interface DeployedRadio extends RadioFigures {
  txPowerDbm: number;
  channel: number;
  /** The signal at `goodRange`. Absent if the radio has no path loss. */
  goodDbm?: number;
  airtimeUs(payloadBytes: number): number;
  ackAirtimeUs: number;
  turnaroundUs: number;
  /** Whether frames that overlap disturb each other. */
  collides: boolean;
}

/** What is assumed of the sensors. */
export interface AssumedSensing {
  period: number;
  /** Standard deviation of a range. */
  noise: number;
  /** How long a target may go unsensed before it has left, until a node has learned better. */
  grace: number;
  /** Whether readings are signal strengths, which `rssiAt1m` and `exponent` turn into ranges. */
  byStrength: boolean;
  rssiAt1m: number;
  exponent: number;
  /** Seconds between a tag's beacons, if the sensor is a board's radio. */
  tagPeriod?: number;
  /** Whether ranges are in space. Otherwise they are on a floor plan. */
  spatial: boolean;
}

export interface CoverageGoal {
  k: number;
  sleep: boolean;
  field?: Point[];
  from?: Point;
  to?: Point;
}

export interface BarrierGoal {
  shape: Barrier;
  minimize: "max" | "sum";
  epsilon: number;
  followBattery: boolean;
  radioRange?: number;
  /** For points: the share of the sensing range that plans leave unused. */
  margin?: number;
  pace: number;
  wait: number;
}

/** What the network is to do. */
export interface Mission {
  tracking: { policy: Policy; k: number; trustedPicks?: number };
  localization: {
    enabled: boolean;
    period?: number;
    readings?: number;
    height: number;
    agility?: number;
    shadowing: number;
  };
  coverage?: CoverageGoal;
  barrier?: BarrierGoal;
  beacon: { period: number; bytes: number };
  /** The id of the first node that is wired to the station. */
  gateway?: string;
  /** The others that are wired to it. Any of them serves as the first does. */
  spareGateways?: string[];
  network: {
    lowPower?: boolean;
    listenInterval?: number;
    beaconPeriod?: number;
    heartbeat: number;
    /** The user gave no `heartbeat`, so it is lengthened if the radio's duty cycle needs that. */
    fitHeartbeat?: boolean;
    updates: { at: number; heartbeat: number }[];
  };
}

/** What whoever installs a network could know. It holds no target, fault, battery or clock. */
export interface Deployment extends Mission {
  survey: Survey;
  radio: DeployedRadio;
  sensing: AssumedSensing;
  /** A gateway's serial line, if the nodes are boards. Each record on it takes `framingBytes` more than its own. */
  line?: { bytesPerSecond: number; framingBytes: number };
  motor: { speed: number };
  /** Whether nodes report each frame that they refuse. */
  audit: boolean;
}

/** The records that one part of the firmware needs, for any node. */
export type Briefing = (node: SurveyedNode) => TaggedBytes[];
