/** A design problem as plain values. Units are metres and seconds; docs/design.md explains each key. */
import type { Point, Waypoint } from "../../base/model.js";
import type { Obstacle } from "../../base/obstacles.js";

export type Position = [x: number, y: number, z: number];
export type Place = [x: number, y: number, z?: number];
export type Span = [from: number, until: number];

interface Watched {
  id: string;
  /** When things move here. The default is always. */
  during?: Span[];
  /** Of the targets in the scenario that is written. */
  speed?: number;
}

export interface Route extends Watched {
  points: Place[];
}

export interface Area extends Watched {
  polygon: Point[];
  /** Parts of it that need no watching. */
  holes?: Point[][];
  z?: number;
}

/** Something of ours that moves. It stays at the ends of its path outside the path's times. */
export interface Carrier {
  id: string;
  path: Waypoint[];
}

export interface SensorType {
  id: string;
  price: number;
  /** The range, or the ranges that it can be set to. */
  range: number | number[];
  /** Above the site or the carrier. */
  height?: number;
  /** At range r it runs for life * (atRange / r) ^ exponent. With no battery it runs for ever. */
  battery?: { life: number; atRange?: number; exponent?: number; joules?: number };
  /** When it may be switched on. The default is the start of any interval. */
  starts?: number[];
  /** The carriers that it may ride. */
  carriers?: string[];
  /** Whether it may stand at the sites. The default is true unless it has carriers. */
  fixed?: boolean;
}

/** Where fixed sensors may stand: at all of these. */
export interface Sites {
  /** The spacing of a square grid over everything within range. */
  grid?: number;
  /** Rows beside each route. An offset is to the left, or to the right if negative. */
  beside?: { spacing: number; offsets: number[] };
  points?: Place[];
}

/** One sensor that could be bought. It has either `at` or `carrier`. */
export interface ListedCandidate {
  id: string;
  price: number;
  range: number;
  at?: Place;
  carrier?: string;
  active?: Span;
  joules?: number;
}

export interface DesignProblem {
  k?: number;
  duration: number;
  interval?: number;
  pieceLength: number;
  routes?: Route[];
  areas?: Area[];
  obstacles?: Obstacle[];
  carriers?: Carrier[];
  types?: SensorType[];
  sites?: Sites;
  candidates?: ListedCandidate[];
  geometry?: {
    maxDilution?: number;
    /** If false, the dilution is only reported, and nothing is spent on it. */
    enforce?: boolean;
    /** How far a fixed sensor may be moved to get it out of line with two others. */
    perturb?: number;
  };
  gateway?: Place;
  /** What the gateway adds to the bill. It has no part in the choice of sensors. */
  gatewayPrice?: number;
}

/** A straight stretch of a route, or a convex cell of an area. */
export interface Piece {
  /** The id of its route or area. */
  of: string;
  /** Counted from 1 within that. */
  number: number;
  corners: Position[];
}

/** One piece for one interval: the thing to be covered. */
export interface Element {
  /** An index into the pieces. */
  piece: number;
  span: Span;
}

/** A sensor with its place, setting and schedule. */
export interface Placement {
  id: string;
  /** Absent for a listed candidate. */
  type?: string;
  price: number;
  range: number;
  active: Span;
  /** For a rider, where it is when it is switched on. */
  at: Position;
  carrier?: string;
  path?: Waypoint[];
  joules?: number;
}
