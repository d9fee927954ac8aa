import type { Point } from "../../base/model.js";
import { boxOf, type Position, type Region, spansInside } from "./regions.js";
import type { RegionIndex } from "./visits.js";

// Regions are closed, so ones that only touch share a point. This keeps rounding from parting them.
const TOUCH = 1e-9;

/** The most of these closed intervals that share a point. */
function deepest(starts: number[], ends: number[]): number {
  const [opening, closing] = [Float64Array.from(starts).sort(), Float64Array.from(ends).sort()];
  let most = 0;
  for (let opened = 0, closed = 0; opened < opening.length; opened++) {
    while (closing[closed] < opening[opened]) closed++;
    most = Math.max(most, opened + 1 - closed);
  }
  return most;
}

/** A circle in space: the points centre + radius (u cos θ + v sin θ). */
interface Circle {
  centre: Position;
  radius: number;
  u: Position;
  v: Position;
}

type Ball = { centre: Position; radius: number };

const minus = (a: Position, b: Position): Position => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Position, b: Position): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a: Position): Position => a.map((part) => part / Math.hypot(...a)) as Position;
const cross = (a: Position, b: Position): Position => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The most balls that hold one point of a circle. Each holds all of it, none of it, or an arc. */
function deepestOnCircle({ centre, radius, u, v }: Circle, balls: Ball[]): number {
  const [starts, ends]: number[][] = [[], []];
  let whole = 0;
  for (const ball of balls) {
    const offset = minus(ball.centre, centre);
    const [x, y] = [dot(offset, u), dot(offset, v)];
    const needed = dot(offset, offset) + radius * radius - (ball.radius * (1 + TOUCH)) ** 2;
    const most = 2 * radius * Math.sqrt(x * x + y * y);
    if (needed <= -most) {
      whole++;
    } else if (needed <= most) {
      const [middle, half] = [Math.atan2(y, x), Math.acos(needed / most)];
      // A second copy, one turn on, meets the arcs that wrap.
      starts.push(middle - half, middle - half + 2 * Math.PI);
      ends.push(middle + half, middle + half + 2 * Math.PI);
    }
  }
  return whole + deepest(starts, ends);
}

function meetingCircle(a: Ball, b: Ball): Circle | undefined {
  const offset = minus(b.centre, a.centre);
  const distance = Math.hypot(...offset);
  if (distance > (a.radius + b.radius) * (1 + TOUCH) || distance <= Math.abs(a.radius - b.radius)) return undefined;
  const along = (distance * distance + a.radius * a.radius - b.radius * b.radius) / (2 * distance);
  const u = unit(cross(offset, Math.abs(offset[0]) < 0.7 * distance ? [1, 0, 0] : [0, 1, 0]));
  return {
    centre: a.centre.map((part, axis) => part + (offset[axis] * along) / distance) as Position,
    radius: Math.sqrt(Math.max(0, a.radius * a.radius - along * along)),
    u,
    v: unit(cross(offset, u)),
  };
}

function ballOf(region: Region): Ball {
  const { x, y, z = 0, radius } = region as { x: number; y: number; z?: number; radius: number };
  return { centre: [x, y, z], radius };
}

function deepestOnEdges(vertices: Point[], others: Region[]): number {
  return vertices.reduce((most, [ax, ay], i) => {
    const [bx, by] = vertices[(i + 1) % vertices.length];
    const [starts, ends]: number[][] = [[], []];
    for (const other of others) {
      // Spans of one region that abut count once.
      spansInside(other, [ax, ay, 0], [bx, by, 0]).forEach(([from, to], j, spans) => {
        if (from !== spans[j - 1]?.[1]) starts.push(from - TOUCH);
        if (to !== spans[j + 1]?.[0]) ends.push(to + TOUCH);
      });
    }
    const atCorner = others.filter((other) => spansInside(other, [ax, ay, 0], [ax, ay, 0]).length > 0).length;
    return Math.max(most, 1 + deepest(starts, ends), 1 + atCorner);
  }, 0);
}

/** The most regions, all of one shape, that hold any one point. Some such point is on a boundary. */
export function plyOf(index: RegionIndex): number {
  const { regions } = index;
  if (regions[0]?.shape === "interval") {
    return deepest(
      regions.map((region) => boxOf(region)[0]),
      regions.map((region) => boxOf(region)[2]),
    );
  }
  let ply = 0;
  regions.forEach((region, i) => {
    const near = index.near(...boxOf(region));
    if (near.length <= ply) return;
    if (region.shape === "polygon") {
      const others = near.filter((j) => j !== i).map((j) => regions[j]);
      ply = Math.max(ply, deepestOnEdges(region.vertices, others));
      return;
    }
    const own = ballOf(region);
    const balls = near.map((j) => ballOf(regions[j]));
    // For spheres the equator serves where no other boundary cuts the deepest cell.
    const circles: (Circle | undefined)[] = [{ ...own, u: [1, 0, 0], v: [0, 1, 0] }];
    if (region.shape === "sphere")
      circles.push(...balls.filter((_, j) => near[j] > i).map((b) => meetingCircle(own, b)));
    for (const circle of circles) if (circle) ply = Math.max(ply, deepestOnCircle(circle, balls));
  });
  return ply;
}

/** The predictive policy's budget: about log2(ply) picks for each tracker. The firmware counts picks to 63. */
export function trustedPicksFor(ply: number, k: number): number {
  return Math.min(62, k * Math.max(1, Math.ceil(Math.log2(ply))));
}
