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
