import Flatbush from "flatbush";
import type { Point } from "../../base/model.js";

export type Box = [minX: number, minY: number, maxX: number, maxY: number];

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

export function pointAlong(a: Point, b: Point, share: number): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** Where `point` projects on the line ab: 0 at `a` and 1 at `b`. */
export function shareAlong(a: Point, b: Point, point: Point): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  return ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy) || 0;
}

export function closestOnSegment(a: Point, b: Point, point: Point): Point {
  const share = shareAlong(a, b, point);
  return share <= 0 ? a : share >= 1 ? b : pointAlong(a, b, share);
}

export function distanceToSegment(a: Point, b: Point, point: Point): number {
  return distance(closestOnSegment(a, b, point), point);
}

export function bearing(from: Point, to: Point): number {
  return Math.atan2(to[1] - from[1], to[0] - from[0]);
}

/** The same angle in [0, 2π]. */
export function withinTurn(angle: number): number {
  return angle - 2 * Math.PI * Math.floor(angle / (2 * Math.PI));
}

export function pathLength(points: readonly Point[]): number {
  return points.reduce((sum, point, i) => sum + (i > 0 ? distance(points[i - 1], point) : 0), 0);
}

export function boxAround(points: Iterable<Point>, margin = 0): Box {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of points) {
    minX = Math.min(minX, point[0]);
    minY = Math.min(minY, point[1]);
    maxX = Math.max(maxX, point[0]);
    maxY = Math.max(maxY, point[1]);
  }
  return [minX - margin, minY - margin, maxX + margin, maxY + margin];
}

/** Counterclockwise. */
export function cornersOf([minX, minY, maxX, maxY]: Box): Point[] {
  return [
    [minX, minY],
    [maxX, minY],
    [maxX, maxY],
    [minX, maxY],
  ];
}

export function longerSide([minX, minY, maxX, maxY]: Box): number {
  return Math.max(maxX - minX, maxY - minY);
}

/** Gives the indices of the shapes whose bounding boxes meet a box. */
export type BoxSearch = (box: Box) => number[];

export function indexShapes(shapes: readonly (readonly Point[])[]): BoxSearch {
  if (shapes.length === 0) return () => [];
  const index = new Flatbush(shapes.length);
  for (const shape of shapes) index.add(...boxAround(shape));
  index.finish();
  return (box) => index.search(box[0], box[1], box[2], box[3]);
}
