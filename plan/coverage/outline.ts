import type { Point } from "../../base/model.js";
import { sideOf } from "../../base/polygon.js";
import { type Delaunay, FRAME_CORNERS } from "./delaunay.js";
import type { Field } from "./field.js";
import { bearing, distance, pointAlong, withinTurn } from "./geometry.js";
import { OUTER_FACE } from "./mesh.js";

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
    screens.push([start.point, end.point]);
    start.blockedAngle += halfArc;
    start.screenLengths[1] = chord;
    end.blockedFrom -= halfArc;
    end.blockedAngle += halfArc;
    end.screenLengths[0] = chord;
  }
  const bends = [
    ...[...corners.values()].filter(({ point }) => field?.holdsPoint(point, slack) ?? true),
    ...fieldBends.filter(({ point, near }) => distance(point, mesh.points[near]) <= radius + slack),
  ];
  return { bends, screens };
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
