import type { Point } from "../../base/model.js";
import type { MeshWatcher } from "./mesh.js";

/** A place that a path must pass, at distance `radius` from its nearest sensors. */
export interface Gap {
  radius: number;
  at: Point;
  vertices: number[];
}

/**
 * Keeps the two bottlenecks between the ends of a crossing as the mesh changes. Both take the vertices nearest to the
 * two ends, and give nothing when no gap lies between them.
 */
export interface GapKeeper extends MeshWatcher {
  /** The widest gap on the path that stays closest to the sensors. */
  supportGap(nearFrom: number, nearTo: number): Gap | undefined;
  /** The narrowest gap on the path that stays farthest from them. */
  breachGap(nearFrom: number, nearTo: number): Gap | undefined;
}
