import type { Point } from "../../base/model.js";
import { containsPoint } from "../../base/polygon.js";

export type Position = [x: number, y: number, z: number];

/** Where a node can sense. Every region is closed. Only a sphere looks at z, and an interval only at x. */
export type Region =
  | { shape: "disk"; x: number; y: number; radius: number }
  | { shape: "sphere"; x: number; y: number; z: number; radius: number }
  | { shape: "interval"; from: number; to: number }
  | { shape: "polygon"; vertices: Point[] };

/** A stretch of a straight move, as shares of its length. */
export type Span = [from: number, to: number];

export type Box = [minX: number, minY: number, maxX: number, maxY: number];

export function boxOf(region: Region): Box {
  if (region.shape === "interval") return [region.from, -Number.MAX_VALUE, region.to, Number.MAX_VALUE];
  if (region.shape !== "polygon") {
    return [region.x - region.radius, region.y - region.radius, region.x + region.radius, region.y + region.radius];
  }
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of region.vertices) {
    [box[0], box[1]] = [Math.min(box[0], x), Math.min(box[1], y)];
    [box[2], box[3]] = [Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

/** A point's offset from the region's node, in the dimensions that the region has. A polygon's node is mid-box. */
export function offsetFrom(region: Region, [x, y, z]: Position): Position {
  if (region.shape === "interval") return [x - (region.from + region.to) / 2, 0, 0];
  if (region.shape !== "polygon") return [x - region.x, y - region.y, region.shape === "sphere" ? z - region.z : 0];
  const [minX, minY, maxX, maxY] = boxOf(region);
  return [x - (minX + maxX) / 2, y - (minY + maxY) / 2, 0];
}

/** The furthest that the region reaches from its node. */
export function reachOf(region: Region): number {
  if (region.shape === "interval") return (region.to - region.from) / 2;
  if (region.shape !== "polygon") return region.radius;
  const [minX, minY, maxX, maxY] = boxOf(region);
  const [x, y] = [(minX + maxX) / 2, (minY + maxY) / 2];
  return region.vertices.reduce((most, vertex) => Math.max(most, Math.hypot(vertex[0] - x, vertex[1] - y)), 0);
}

/** The part of the move from `a` to `b` that is within `radius` of the origin. */
export function spanInBall(a: Position, b: Position, radius: number): Span[] {
  const [dx, dy, dz] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
  const length2 = dx * dx + dy * dy + dz * dz;
  if (length2 === 0) return Math.hypot(...a) <= radius ? [[0, 1]] : [];
  // Working from the closest approach avoids the cancellation of the schoolbook quadratic.
  const closest = -(a[0] * dx + a[1] * dy + a[2] * dz) / length2;
  const miss = Math.hypot(a[0] + closest * dx, a[1] + closest * dy, a[2] + closest * dz);
  if (miss >= radius) return [];
  const half = Math.sqrt(((radius - miss) * (radius + miss)) / length2);
  const span: Span = [Math.max(0, closest - half), Math.min(1, closest + half)];
  return span[0] < span[1] ? [span] : [];
}

function spansInPolygon(vertices: Point[], [ax, ay]: Position, [bx, by]: Position): Span[] {
  const [dx, dy] = [bx - ax, by - ay];
  const cuts = [0, 1];
  const alongEdges: Span[] = [];
  const shareOf = ([x, y]: Point): number => ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy);
  const sideOf = ([x, y]: Point): number => dx * (y - ay) - dy * (x - ax);
  for (let i = 0; i < vertices.length && (dx !== 0 || dy !== 0); i++) {
    const [p, q] = [vertices[i], vertices[(i + 1) % vertices.length]];
    const [sideP, sideQ] = [sideOf(p), sideOf(q)];
    if (sideP === 0) cuts.push(shareOf(p));
    if (sideP === 0 && sideQ === 0)
      alongEdges.push([Math.min(shareOf(p), shareOf(q)), Math.max(shareOf(p), shareOf(q))]);
    if (sideP * sideQ < 0) cuts.push(shareOf(p) + ((shareOf(q) - shareOf(p)) * sideP) / (sideP - sideQ));
  }
  const sorted = [...new Set(cuts)].filter((cut) => cut >= 0 && cut <= 1).sort((p, q) => p - q);
  return sorted
    .slice(1)
    .map((to, i): Span => [sorted[i], to])
    .filter(([from, to]) => {
      const middle = (from + to) / 2;
      if (alongEdges.some((edge) => edge[0] <= middle && middle <= edge[1])) return true;
      return containsPoint(vertices, [ax + middle * dx, ay + middle * dy]);
    });
}

/** The parts of a straight move that lie in the region, in order. A mere touch is none. */
export function spansInside(region: Region, a: Position, b: Position): Span[] {
  if (region.shape === "polygon") return spansInPolygon(region.vertices, a, b);
  if (region.shape === "interval" && a[0] === b[0]) return region.from <= a[0] && a[0] <= region.to ? [[0, 1]] : [];
  return spanInBall(offsetFrom(region, a), offsetFrom(region, b), reachOf(region));
}
