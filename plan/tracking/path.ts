import type { Waypoint } from "../../base/model.js";
import type { Position } from "./regions.js";

/** The last waypoint at or before `time`; the first if there is none. */
export function legAt(path: readonly Waypoint[], time: number): number {
  let [low, high] = [0, path.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (path[middle][0] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function positionOf([, x, y, z = 0]: Waypoint): Position {
  return [x, y, z];
}

/** Where a path is at a time. Before its start and after its end it is at that end. */
export function positionAt(path: readonly Waypoint[], time: number): Position {
  const leg = legAt(path, time);
  const from = path[leg];
  if (leg === path.length - 1 || time <= from[0]) return positionOf(from);
  const to = path[leg + 1];
  const share = (time - from[0]) / (to[0] - from[0]);
  const z = from[3] ?? 0;
  return [from[1] + share * (to[1] - from[1]), from[2] + share * (to[2] - from[2]), z + share * ((to[3] ?? 0) - z)];
}

/** The part of a path between two times; empty if it has none. */
export function clipPath(path: readonly Waypoint[], from: number, until: number): Waypoint[] {
  const [start, end] = [Math.max(from, path[0][0]), Math.min(until, path[path.length - 1][0])];
  if (start >= end) return [];
  const inner = path.slice(legAt(path, start) + 1, legAt(path, end) + 1).filter(([time]) => time < end);
  return [[start, ...positionAt(path, start)], ...inner, [end, ...positionAt(path, end)]];
}

/** `path` as seen from something that follows `origin`. It is straight between the waypoints of both. */
export function relativePath(path: readonly Waypoint[], origin: readonly Waypoint[]): Waypoint[] {
  const shared = clipPath(origin, path[0][0], path[path.length - 1][0]);
  const times = [...new Set([...path, ...shared].map(([time]) => time))].sort((a, b) => a - b);
  return times.map((time) => {
    const [here, there] = [positionAt(path, time), positionAt(origin, time)];
    return [time, here[0] - there[0], here[1] - there[1], here[2] - there[2]];
  });
}
