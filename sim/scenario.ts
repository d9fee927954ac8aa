// A scenario with its files read and its defaults filled in. docs/scenario.md explains each key.
import type { Point, Sensor, Track, Waypoint } from "../base/model.js";
import type { Obstacle } from "../base/obstacles.js";
import type { Policy } from "../host/records/tracking.js";
import type { FeatureScenario } from "./features/index.js";

export interface NodeSpec extends Sensor {
  joules?: number;
  /** It is powered only between these times. */
  active?: [from: number, until: number];
  /** It rides a carrier. */
  path?: Waypoint[];
}

export type Layout =
  | NodeSpec[]
  | { grid: { count: number; spacing: number } }
  | { random: { count: number; width: number; height: number } };

/** `area` is two opposite corners; without it, the box around the nodes. */
interface Wandering {
  count: number;
  area?: [Point, Point];
}

export interface RandomWaypoint extends Wandering {
  speed: [least: number, most: number];
  pause: number;
}

export interface GaussMarkov extends Wandering {
  speed: number;
  memory: number;
  step: number;
}

export type Targets = Track[] | { randomWaypoint: RandomWaypoint } | { gaussMarkov: GaussMarkov };

export interface Sensing {
  range: number;
  period: number;
  noise: number;
  miss: number;
  obstacles: Obstacle[];
  rssiAt1m: number;
  exponent: number;
  replay?: { t: number; node: string; target: string; rssi: number; x?: number; y?: number }[];
}

/** Faults of single frames, which any radio can have on top of its model. */
export interface FrameFaults {
  loss: number;
  duplicate: number;
  delay: number;
}

export interface PathLoss {
  txPower: number;
  lossAt1m: number;
  exponent: number;
  shadowing: number;
}

export interface Ieee802154 extends PathLoss {
  model: "ieee802154";
  noiseFloor: number;
  ccaThreshold: number;
  capture?: number;
  channel: number;
}

export interface Lora extends PathLoss {
  model: "lora";
  spreadingFactor: number;
  bandwidth: number;
  codingRate: number;
  preamble: number;
  dutyCycle: number;
}

export type Radio = FrameFaults & ({ model: "ideal" } | { model: "disk"; range: number } | Ieee802154 | Lora);

export interface Currents {
  sendMa: number;
  receiveMa: number;
  sleepMa: number;
  cpuMa: number;
}

export interface Battery extends Partial<Currents> {
  joules: number;
  chip?: "nrf52840" | "nrf51822" | "cc2420" | "sx1262";
  volts: number;
  sensorMa: number;
  cpuPerEvent: number;
}

export interface Motor {
  speed: number;
  joulesPerMetre: number;
  error: number;
}

export type Fault = { at: number } & (
  | { kill: string }
  | { reboot: string }
  | { partition: string[]; until?: number }
  | { cut: [from: string, to: string]; until?: number }
  | (Partial<FrameFaults> & { until?: number })
);

export interface Scenario extends FeatureScenario {
  version: 1;
  /** What messages call it: its file. */
  name: string;
  seed: number;
  duration?: number;
  firmware: string;
  nodes: Layout;
  targets: Targets;
  sensing: Sensing;
  radio: Radio;
  battery: Battery;
  clock: { driftPpm: number; start: number };
  motor: Motor;
  tracking: { policy: Policy; k: number; trustedPicks?: number };
  beacon: { period: number; bytes: number };
  faults: Fault[];
}
