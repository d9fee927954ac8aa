import type { Waypoint } from "../../base/model.js";
import type { Place, Placement, Position, Span } from "./problem.js";

export function positionOf([x, y, z = 0]: Place): Position {
  return [x, y, z];
}

export function distance(a: Position, b: Position): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

export function between(a: Position, b: Position, share: number): Position {
  if (share === 1) return b;
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])];
}

export function centreOf(corners: readonly Position[]): Position {
  const mean = (axis: number): number => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length;
  return [mean(0), mean(1), mean(2)];
}

export type Box = [left: number, bottom: number, right: number, top: number];

export function boxOf(points: readonly Readonly<Place>[], margin = 0): Box {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of points) {
    left = Math.min(left, point[0]);
    bottom = Math.min(bottom, point[1]);
    right = Math.max(right, point[0]);
    top = Math.max(top, point[1]);
  }
  return [left - margin, bottom - margin, right + margin, top + margin];
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

/** Twice the signed area of the triangle on the map: positive if it turns left. */
export function turn(a: Readonly<Place>, b: Readonly<Place>, c: Readonly<Place>): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

export function toMillimetre(metres: number): number {
  return Math.round(metres * 1000) / 1000 + 0;
}

function placeOf([, x, y, z = 0]: Waypoint): Position {
  return [x, y, z];
}

export function pathAt(path: readonly Waypoint[], time: number): Position {
  let [before, after] = [0, path.length - 1];
  if (time <= path[before][0]) return placeOf(path[before]);
  if (time >= path[after][0]) return placeOf(path[after]);
  while (after - before > 1) {
    const middle = (before + after) >> 1;
    if (path[middle][0] <= time) before = middle;
    else after = middle;
  }
  const share = (time - path[before][0]) / (path[after][0] - path[before][0]);
  return between(placeOf(path[before]), placeOf(path[after]), share);
}

/** Where a sensor is during a span, as the corners of a polyline. */
export function sweepOf({ at, path }: Placement, [from, until]: Span): Position[] {
  if (path === undefined) return [at];
  const turns = path.filter(([time]) => time > from && time < until).map(placeOf);
  return [pathAt(path, from), ...turns, pathAt(path, until)];
}
