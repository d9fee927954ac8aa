/** What a command has to show, as plain values. The page and the GeoJSON are both made from it. Units are metres. */
import type { Point, Waypoint } from "../base/model.js";
import type { Change } from "../base/replay.js";
import type { Chart } from "./chart.js";

/** `node` is an index into the scene's nodes. */
export type Hold = [node: number, from: number, until: number];

export interface SceneNode {
  id: string;
  /** Where it is if it has no path, and where GeoJSON puts it. */
  x: number;
  y: number;
  range?: number;
  role?: "gateway" | "hostile";
  path?: Waypoint[];
  /** Of NodeState. Absent: always sensing. */
  states?: Change[];
  /** The index of the node to which it last sent a unicast. */
  nextHops?: Change[];
  /** Times at which it sent a frame. */
  sends?: number[];
  /** The nodes that it heard, strongest first. */
  heard?: number[];
  /** Joules: what its battery held, unless it is on mains, and what it had spent at each of the scene's `batteryTimes`. */
  battery?: { capacity?: number; spent: number[] };
  facts: Record<string, string | number | boolean | undefined>;
}

export interface SceneTarget {
  id: string;
  path: Waypoint[];
  /** One list for each of the scene's `policies`, in order of start. */
  holds: Hold[][];
  /** Where the network placed it. */
  located?: [t: number, x: number, y: number, uncertainty: number][];
}

export type ShapeKind = "field" | "obstacle" | "route" | "barrier" | "breach" | "support" | "hole" | "place";

export interface Shape {
  kind: ShapeKind;
  form: "line" | "polygon" | "circle" | "points";
  /** A circle has one, its centre. */
  points: Point[];
  radius?: number;
  /** Written beside its first point. */
  name?: string;
  /** Absent: always. */
  during?: [from: number, until: number];
}

export interface Timeline {
  from: number;
  until: number;
  /** Seconds, updates made, or metres driven. */
  unit: "s" | "updates" | "m";
  /** Where the page opens; by default at the start. */
  opensAt?: number;
}

export interface Scene {
  title: string;
  /** The few figures that head the page. */
  headlines: [name: string, value: string][];
  /** The command's summary. */
  facts: string[][];
  timeline?: Timeline;
  batteryTimes?: number[];
  nodes: SceneNode[];
  targets: SceneTarget[];
  /** The ways of choosing trackers that the targets' holds show. */
  policies: string[];
  shapes: Shape[];
  /** Their x axis is the timeline. */
  charts: Chart[];
  /** What the page leaves out or simplifies. */
  notes: string[];
}

/** What is stored in report.html. */
export interface PageData extends Scene {
  version: 1;
}
