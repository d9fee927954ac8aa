/** Plain values that pass between files, planners and the simulator. Units are metres and seconds. */

export type Point = [x: number, y: number];

export interface Sensor {
  id: string;
  x: number;
  y: number;
  z?: number;
  /** Sensing range, where it differs from the scenario's. */
  range?: number;
  /** What one metre of driving costs this node. */
  weight?: number;
}

export type Waypoint = [t: number, x: number, y: number, z?: number];

/** A target exists from its first waypoint to its last, and moves straight between them. Times rise strictly. */
export interface Track {
  id: string;
  path: Waypoint[];
}

export type Warn = (message: string) => void;

/** What one node heard of another. It holds from `t` until the same link's next measurement. */
export interface LinkMeasurement {
  t: number;
  /** Nodes are numbered from 0. */
  from: number;
  to: number;
  /** The share of frames that arrived. */
  ratio: number;
  /** Their mean strength. Absent if none arrived. */
  dbm?: number;
}

/** The measured links of one channel. */
export interface LinkTrace {
  nodeCount: number;
  /** When the measuring ended. */
  seconds: number;
  /** In order of time. */
  measurements: LinkMeasurement[];
}
