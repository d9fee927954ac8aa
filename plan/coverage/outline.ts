import type { Point } from "../../base/model.js";
import { sideOf } from "../../base/polygon.js";
import { type Delaunay, FRAME_CORNERS } from "./delaunay.js";
import type { Field } from "./field.js";
import { bearing, distance, distanceToSegment, pointAlong, withinTurn } from "./geometry.js";
import { OUTER_FACE } from "./mesh.js";

/** In radii. Things closer than this have no reliable bearing. */
export const CLOSE = 1e-6;

/** A place where a shortest path may bend. The obstacle fills the bearings from `blockedFrom`, counterclockwise. */
export interface Bend {
  point: Point;
  /** A vertex close by. */
  near: number;
  blockedFrom: number;
  blockedAngle: number;
  /** The lengths of the screens along the obstacle's first and last bearing; Infinity where there is none. */
  screenLengths: [number, number];
}

/** The obstacles to a support path. No straight line between two bends or ends crosses a screen. */
export interface Outline {
  bends: Bend[];
  screens: [Point, Point][];
}

/**
 * The outline of the union of disks of this radius, within the field. Disks that miss each other by `slack` touch.
 *
 * A line that crosses the chord of an exposed arc can only go on through the arc. So the chord is a screen, unless an
 * end of the path or a corner of the field lies behind it.
 */
export function outline(mesh: Delaunay, radius: number, slack: number, ends: Point[], field?: Field): Outline {
  const corners = cornersOfUnion(mesh, radius, slack);
  const stops = new Map<number, Point[]>();
  const fieldBends = field ? inwardCorners(mesh, field.ring) : [];
  for (const { point, near } of [...ends.map((point) => ({ point, near: mesh.nearest(point) })), ...fieldBends]) {
    if (distance(point, mesh.points[near]) <= radius + slack) stops.set(near, [...(stops.get(near) ?? []), point]);
  }

  const screens: [Point, Point][] = field?.ring.map((a, i, ring) => [a, ring[(i + 1) % ring.length]]) ?? [];
  const chords = new Map<Bend, Bend>();
  for (const [half, start] of corners) {
    // The exposed arc runs counterclockwise round this half-edge's sensor, to the next disk that meets it.
    let closing = mesh.turn(half);
    while (!corners.has(closing ^ 1)) closing = mesh.turn(closing);
    const end = corners.get(closing ^ 1)!;
    const chord = distance(start.point, end.point);
    const hidesStop = stops.get(mesh.origin[half])?.some((stop) => sideOf(start.point, end.point, stop) <= 0);
    if (hidesStop || chord < SHORTEST_CHORD * radius) continue;
    const centre = mesh.tail(half);
    const halfArc = withinTurn(bearing(centre, end.point) - bearing(centre, start.point)) / 2;
    chords.set(start, end);
    start.blockedAngle += halfArc;
    start.screenLengths[1] = chord;
    end.blockedFrom -= halfArc;
    end.blockedAngle += halfArc;
    end.screenLengths[0] = chord;
  }
  const passed = joinStraightRuns(mesh, chords, radius, slack);
  for (const [start, end] of chords) screens.push([start.point, end.point]);
  const bends = [
    ...[...corners.values()].filter((bend) => !passed.has(bend) && (field?.holdsPoint(bend.point, slack) ?? true)),
    ...fieldBends.filter(({ point, near }) => distance(point, mesh.points[near]) <= radius + slack),
  ];
  return { bends, screens };
}

/**
 * Makes one chord of each run of chords in a line, as beside evenly spaced sensors, and returns the corners within.
 * No path needs to bend at those, and each would see all the others.
 */
function joinStraightRuns(mesh: Delaunay, chords: Map<Bend, Bend>, radius: number, slack: number): Set<Bend> {
  // Where disks barely touch, rounding moves their corners by its square root.
  const wobble = Math.sqrt(slack / radius) + CLOSE;
  const isFlat = ({ blockedAngle, screenLengths }: Bend): boolean =>
    Math.abs(blockedAngle - Math.PI) < 2 * wobble && screenLengths.every(Number.isFinite);
  const passed = new Set<Bend>();
  for (const [start, next] of chords) {
    if (isFlat(start) || !isFlat(next)) continue;
    const run: Bend[] = [];
    let end = next;
    for (; isFlat(end); end = chords.get(end)!) run.push(end);
    if (run.some(({ point }) => distanceToSegment(start.point, end.point, point) > wobble * radius)) continue;
    if (!isCovered(mesh, start.point, end.point, radius + 2 * slack, start.near)) continue;
    for (const bend of run) {
      passed.add(bend);
      chords.delete(bend);
    }
    chords.set(start, end);
    start.screenLengths[1] = end.screenLengths[0] = distance(start.point, end.point);
  }
  return passed;
}

/** Follows the segment from disk to disk: where it leaves one, the nearest sensor's must carry it further. */
export function isCovered(mesh: Delaunay, a: Point, b: Point, radius: number, near: number): boolean {
  const length = distance(a, b);
  if (length === 0) return true;
  const [dx, dy] = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
  for (let done = 0; done < length;) {
    near = mesh.nearest(pointAlong(a, b, done / length), near);
    const [x, y] = [mesh.points[near][0] - a[0], mesh.points[near][1] - a[1]];
    const aside = x * dy - y * dx;
    const exit = x * dx + y * dy + Math.sqrt((radius - aside) * (radius + aside));
    if (!(exit > done)) return false;
    done = exit;
  }
  return true;
}

/** In radii. A shorter chord has no reliable direction. */
const SHORTEST_CHORD = 1e-5;

/** For each half-edge, the point to its left where its two circles meet, if no other disk covers that. */
function cornersOfUnion(mesh: Delaunay, radius: number, slack: number): Map<number, Bend> {
  const centres = mesh.border.map((half, face) =>
    face !== OUTER_FACE && mesh.face[half] === face && mesh.origin[half] >= 0 ? mesh.circumcentre(face) : undefined,
  );
  const covered = centres.map(
    (centre, face) => centre && distance(centre, mesh.tail(mesh.border[face])) <= radius + slack,
  );
  const corners = new Map<number, Bend>();
  for (let half = 0; half < mesh.origin.length; half++) {
    const [left, right] = [mesh.face[half], mesh.face[half ^ 1]];
    if (Math.min(mesh.origin[half], mesh.origin[half ^ 1]) < FRAME_CORNERS || covered[left]) continue;
    const [u, v] = [mesh.tail(half), mesh.tail(half ^ 1)];
    const reach = distance(u, v) / 2;
    const meetBetween = (): boolean =>
      reach <= radius + slack && sideOf(u, v, centres[left]!) > 0 && sideOf(u, v, centres[right]!) < 0;
    if (!covered[right] && !meetBetween()) continue;
    const height = Math.sqrt(Math.max(0, (radius - reach) * (radius + reach)));
    const [x, y] = pointAlong(u, v, 0.5);
    const lift = height / (2 * reach);
    const halfAngle = Math.atan2(height, reach);
    corners.set(half, {
      point: [x - lift * (v[1] - u[1]), y + lift * (v[0] - u[0])],
      near: mesh.origin[half],
      blockedFrom: bearing(u, v) + Math.PI / 2 - halfAngle,
      blockedAngle: 2 * halfAngle,
      screenLengths: [Infinity, Infinity],
    });
  }
  return corners;
}

/** The corners of a counterclockwise ring that do not turn left. */
function inwardCorners(mesh: Delaunay, ring: readonly Point[]): Bend[] {
  return ring.flatMap((point, i): Bend[] => {
    const [before, after] = [ring.at(i - 1)!, ring[(i + 1) % ring.length]];
    if (sideOf(before, point, after) > 0) return [];
    const blockedFrom = bearing(point, before);
    const turn = withinTurn(bearing(point, after) - blockedFrom);
    // Rounding can carry the angle of a very thin spike below zero.
    const blockedAngle = turn > 1.5 * Math.PI ? 0 : turn;
    return [{ point, near: mesh.nearest(point), blockedFrom, blockedAngle, screenLengths: [Infinity, Infinity] }];
  });
}
