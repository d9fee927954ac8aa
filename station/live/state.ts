// What a running station knows, as it is stored, served and published. docs/station-api.md explains each field.
// Times are seconds on the station's clock, and places are metres.
import type { Point } from "../../base/model.js";

export interface Place {
  x: number;
  y: number;
  /** If the site's files are in degrees. */
  longitude?: number;
  latitude?: number;
}

/** A node that has been heard. What only a heartbeat tells is null until the first. */
export interface NodeState extends Place {
  id: string;
  /** The share of its battery that is left. */
  charge: number | null;
  /** Whether its sensor is on. */
  awake: boolean | null;
  lastHeard: number;
  silent: boolean;
  /** Its next hop towards a gateway. */
  parent: string | null;
  hops: number;
  /** Null until the charge has fallen enough to tell. */
  daysLeft: number | null;
  /** The first heartbeat of this battery, from which `daysLeft` is worked out. */
  battery: { since: number; charge: number } | null;
}

export interface TargetState {
  id: string;
  /** Whether a node holds it, or has just located it. */
  present: boolean;
  /** The nodes that are tracking it. */
  holders: string[];
  lastHeard: number;
  /** Its newest position fix. */
  fix: (Place & { t: number; uncertainty: number }) | null;
}

export interface GatewayState {
  /** The serial port's name. */
  id: string;
  /** The node at its other end, once that has said. */
  node: string | null;
  /** `silent`: the port is there, and no board answers. */
  status: "connected" | "silent" | "unplugged";
}

export const ALERT_KINDS = ["gateway", "crossed", "open", "hole", "silent", "battery"] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

export interface Alert extends Partial<Place> {
  /** Counts up through the whole history. */
  id: number;
  kind: AlertKind;
  /** A port for `gateway`, a target for `crossed`, "barrier" for `open`, and otherwise a node. */
  subject: string;
  text: string;
  /** For `crossed`: whether fixes on both sides show it. If not, a node of the barrier has sensed the target. */
  confirmed?: boolean;
  since: number;
  until: number | null;
}

/** Of the sensors that are known to be on. Null while there are none. */
export interface CoverageState {
  bestCase: number | null;
  worstCase: number | null;
  supportPath: Point[] | null;
  breachPath: Point[] | null;
}

export interface BarrierState {
  /** The share of it that is in range of a sensor that is known to be on. */
  covered: number;
}

export interface Settings {
  /** Seconds between a node's heartbeats. */
  heartbeat: number;
}

/** What has changed by the time `t`. Each entry replaces the one with its id. */
export interface Update {
  t: number;
  nodes?: NodeState[];
  targets?: TargetState[];
  gateways?: GatewayState[];
  /** One with an `until` is over. */
  alerts?: Alert[];
  coverage?: CoverageState;
  barrier?: BarrierState;
  settings?: Settings;
}

/** One point of the charts. */
export interface Sample {
  t: number;
  /** Nodes that are not silent, and those of them whose sensor is on. */
  heard: number;
  awake: number;
  targets: number;
  reportsPerSecond: number;
  leastCharge: number | null;
  bestCase: number | null;
  worstCase: number | null;
  barrierCovered: number | null;
}
