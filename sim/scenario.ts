// A scenario with its files read and its defaults filled in. docs/scenario.md explains each key.
import type { LinkTrace, Point, Sensor, Track, Waypoint } from "../base/model.js";
import type { Obstacle } from "../base/obstacles.js";
import type { BoardSpec } from "../host/board/figures.js";
import type { Pattern } from "../plan/layout.js";
import type { Ieee802154Spec, LinkBudget, LoraSpec, Transceiver } from "../plan/radio.js";
import type { Mission } from "../station/deployment.js";

export interface NodeSpec extends Sensor {
  joules?: number;
  /** It is powered only between these times. */
  active?: [from: number, until: number];
  /** It rides a carrier. */
  path?: Waypoint[];
}

export type Layout = NodeSpec[] | Pattern;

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
  /** The standard deviation of the fixed error of each pair of node and target. */
  bias?: number;
  /** What nodes are told in place of `noise` and `miss`. */
  assume?: { noise?: number; miss?: number };
  /** Whether ranges are in space. Absent: whether targets have a z. */
  heights?: boolean;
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

export interface Fading {
  /** The standard deviation of a link's strength over time. */
  db: number;
  /** The time in which its correlation falls to 1/e. */
  seconds: number;
}

export interface PathLoss extends LinkBudget {
  shadowing: number;
  fading?: Fading;
}

export interface Ieee802154 extends Ieee802154Spec, PathLoss {
  ccaThreshold: number;
  capture?: number;
}

/** Links between nodes are the trace's. The path loss serves only radios that it cannot know: tags and hostile ones. */
export interface Traced extends Omit<Ieee802154, "model"> {
  model: "trace";
  trace: LinkTrace;
}

export interface Lora extends LoraSpec, PathLoss {}

export type Radio = FrameFaults & { transceiver?: Transceiver } & (
    { model: "ideal" } | { model: "disk"; range: number } | Ieee802154 | Traced | Lora
  );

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

/** A mobile or carried node's own position sensor. */
export interface Positioning {
  /** The standard deviation along each axis. */
  error: number;
  /** Seconds between fixes. */
  period: number;
}

export type Fault = { at: number } & (
  | { kill: string }
  | { reboot: string }
  | { partition: string[]; until?: number }
  | { cut: [from: string, to: string]; until?: number }
  | (Partial<FrameFaults> & { until?: number })
);

export type Attack = "forge" | "replay" | "garble";

/** A radio without the network's key. */
export interface HostileSpec {
  x: number;
  y: number;
  z?: number;
  attacks: Attack[];
  /** Frames a second. */
  rate: number;
  /** It listens throughout, and sends between these times. */
  from: number;
  until?: number;
  /** Seconds that it keeps a frame before it uses it. */
  wait: number;
  /** False: its frames take no time on the air, and reach sleeping radios too, so only what they say can matter. */
  airtime: boolean;
}

/** What the network is to do, and the world in which it is tried. */
export interface Scenario extends Mission {
  version: 1;
  /** What messages call it: its file. */
  name: string;
  seed: number;
  duration?: number;
  firmware: string;
  board?: BoardSpec;
  nodes: Layout;
  /** The standard deviation, along each axis, of the place that a node is told. */
  surveyError?: number;
  targets: Targets;
  sensing: Sensing;
  radio: Radio;
  battery: Battery;
  /** The ids of the nodes that have no battery to run flat. */
  mains?: string[];
  clock: { driftPpm: number; start: number };
  motor: Motor;
  positioning?: Positioning;
  faults: Fault[];
  hostile?: HostileSpec[];
}
