// A barrier's geometry as those who watch it need it: how much of it sensors cover, and where a path crosses it.
import type { Point } from "../../base/model.js";
import { sideOf } from "../../base/polygon.js";
import { edgesOf } from "./outline.js";
import type { Barrier, Line } from "./types.js";

export type Disk = [x: number, y: number, radius: number];
type Span = [from: number, to: number];

/** The firmware counts whole millimetres, so a gap that two more of range would close is none. */
export const ROUNDING_METRES = 0.002;

export interface Fence {
  /** The share of its length, or of its points, that is in some disk. Exactly 1 if all of it is. */
  covered(disks: readonly Disk[]): number;
  /** Where a straight step crosses it, as shares of the step. A place on the fence counts as being on one side. */
  crossings(from: Point, to: Point): number[];
}

/** The length of 0..`length` that is in no span. */
function uncovered(spans: Span[], length: number): number {
  let [reached, gaps] = [0, 0];
  for (const [from, to] of spans.sort((a, b) => a[0] - b[0])) {
    gaps += Math.max(0, Math.min(from, length) - reached);
    reached = Math.max(reached, to);
  }
  return gaps + Math.max(0, length - reached);
}

const lengthOf = ([a, b]: [Point, Point]): number => Math.hypot(b[0] - a[0], b[1] - a[1]);

/** A place's distance along the line from `a` through `b`, and to the left of it. */
function project([a, b]: [Point, Point], [x, y]: readonly number[], length = lengthOf([a, b])): Point {
  const [dx, dy] = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
  return [(x - a[0]) * dx + (y - a[1]) * dy, (y - a[1]) * dx - (x - a[0]) * dy];
}

/** The part of an edge's line that is in a disk. */
function chord(edge: [Point, Point], disk: Disk, length?: number): Span | undefined {
  const [along, across] = project(edge, disk, length);
  if (Math.abs(across) > disk[2]) return undefined;
  const half = Math.sqrt(disk[2] ** 2 - across ** 2);
  return [along - half, along + half];
}

function circleFence(circle: Disk): Fence {
  const [cx, cy, radius] = circle;
  const turn = 2 * Math.PI;
  const inside = ([x, y]: Point): boolean => Math.hypot(x - cx, y - cy) < radius;
  return {
    covered(disks) {
      const spans = disks.flatMap(([x, y, range]): Span[] => {
        const apart = Math.hypot(x - cx, y - cy);
        if (apart + radius <= range) return [[0, turn]];
        if (Math.abs(apart - radius) >= range) return [];
        const half = Math.acos(
          Math.max(-1, Math.min(1, (apart ** 2 + radius ** 2 - range ** 2) / (2 * apart * radius))),
        );
        const angle = Math.atan2(y - cy, x - cx);
        return [angle, angle + turn].map((middle) => [middle - half, middle + half]);
      });
      return 1 - uncovered(spans, turn) / turn;
    },
    crossings(from, to) {
      const length = lengthOf([from, to]);
      const [enters, leaves] = (length > 0 ? chord([from, to], circle) : undefined) ?? [0, 0];
      const share = (along: number): number => Math.max(0, Math.min(1, along / length));
      if (inside(from) !== inside(to)) return [share(inside(from) ? leaves : enters)];
      const middle = (enters + leaves) / 2;
      return !inside(from) && enters < leaves && middle > 0 && middle < length ? [share(enters), share(leaves)] : [];
    },
  };
}

function edgeFence(given: [Point, Point][]): Fence {
  const edges = given.filter((edge) => lengthOf(edge) > 0);
  const total = edges.reduce((sum, edge) => sum + lengthOf(edge), 0);
  // A tie falls as if the path lay a hair to the right, and a finer hair up. So a corner is crossed once or not at all.
  const side = (a: Point, b: Point, place: Point, shift: number): number =>
    sideOf(a, b, place) || shift * Math.sign(a[1] - b[1] || b[0] - a[0]);
  return {
    covered(disks) {
      let gaps = 0;
      for (const edge of edges) {
        const length = lengthOf(edge);
        const spans = disks.map((disk) => chord(edge, disk, length)).filter((span) => span !== undefined);
        gaps += uncovered(spans, length);
      }
      return 1 - gaps / total;
    },
    crossings: (from, to) =>
      edges
        .filter(
          ([a, b]) => side(a, b, from, 1) !== side(a, b, to, 1) && side(from, to, a, -1) !== side(from, to, b, -1),
        )
        .map((edge) => {
          const [before, after] = [from, to].map((place) => Math.abs(project(edge, place)[1]));
          return before / (before + after || 1);
        }),
  };
}

/** Intruders cross barrier points where they cross the line between the outermost two. */
function pointFence(points: readonly Point[], [x1, y1, x2, y2]: Line): Fence {
  const line: [Point, Point] = [
    [x1, y1],
    [x2, y2],
  ];
  const shares = Float64Array.from(points, (point) => project(line, point)[0] / lengthOf(line)).sort();
  const at = (share: number): Point => [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];
  return {
    ...edgeFence([[at(shares[0]), at(shares[shares.length - 1])]]),
    covered: (disks) =>
      points.filter(([px, py]) => disks.some(([x, y, range]) => (px - x) ** 2 + (py - y) ** 2 <= range ** 2)).length /
      points.length,
  };
}

export function fenceOf(barrier: Barrier): Fence {
  if ("circle" in barrier) return circleFence(barrier.circle);
  if ("polygon" in barrier) return edgeFence(edgesOf(barrier.polygon));
  if ("points" in barrier) return pointFence(barrier.points, barrier.line ?? [0, 0, 1, 0]);
  const [x1, y1, x2, y2] = barrier.segment;
  return edgeFence([
    [
      [x1, y1],
      [x2, y2],
    ],
  ]);
}
