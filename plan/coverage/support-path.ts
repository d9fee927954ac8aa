import type { Point } from "../../base/model.js";
import { samePoint } from "../../base/polygon.js";
import type { Delaunay } from "./delaunay.js";
import type { Field } from "./field.js";
import { bearing, boxAround, distance, distanceToSegment, longerSide, withinTurn } from "./geometry.js";
import { Heap } from "./heap.js";
import { Lookout, type View } from "./lookout.js";
import { type Bend, CLOSE, isCovered, outline } from "./outline.js";

/** Radians by which a path may seem to turn the wrong way. */
const LEEWAY = 1e-6;
const GOAL = -1;

/** A leg that has been proposed. Whether it is covered is tested only when its turn comes. */
interface Leg {
  bend: number;
  point: Point;
  near: number;
  length: number;
  estimate: number;
  previous?: Leg;
}

/** The shortest path that stays within `radius`, the best-case distance, of the sensors. */
export function supportPath(mesh: Delaunay, from: Point, to: Point, radius: number, field?: Field): Point[] {
  // At the best-case distance the way is only just open, so rounding must not be allowed to shut it.
  const rounding = 2 ** -48 * longerSide(boxAround([from, to, ...(field?.ring ?? [])], radius));
  for (let slack = rounding; slack <= 2 ** 32 * rounding; slack *= 16) {
    const path = search(mesh, from, to, radius, slack, field);
    if (path) return path;
  }
  throw new Error("no support path achieves the best-case distance");
}

/** A* over the bends of the outline, following only paths that are taut. */
function search(
  mesh: Delaunay,
  from: Point,
  to: Point,
  radius: number,
  slack: number,
  field?: Field,
): Point[] | undefined {
  const isOpen = ({ point, near }: Leg, end: Point): boolean =>
    isCovered(mesh, point, end, radius + 2 * slack, near) && (field?.holdsSegment(point, end, slack) ?? true);
  const first: Leg = { bend: GOAL, point: from, near: mesh.nearest(from), length: 0, estimate: 0 };
  if (samePoint(from, to) || isOpen(first, to)) return [from, to];

  const obstacles = outline(mesh, radius, slack, [from, to], field);
  const lookout = new Lookout(obstacles, radius, from);
  const reached = new Uint8Array(obstacles.bends.length);
  const frontier = new Heap<Leg>((a, b) => a.estimate < b.estimate);
  const propose = (previous: Leg, bend: number, point: Point, near: number): void => {
    const length = previous.length + distance(previous.point, point);
    frontier.push({ bend, point, near, length, estimate: length + distance(point, to), previous });
  };
  const lookOn = (leg: Leg, view: View): void => {
    const facesGoal = withinTurn(bearing(leg.point, to) - view.startBearing) <= view.angle;
    if (facesGoal || distance(leg.point, to) < CLOSE * radius) propose(leg, GOAL, to, leg.near);
    lookout.survey(view, (index) => {
      const bend = obstacles.bends[index];
      if (!reached[index] && viewPast(bend, leg.point, radius)) propose(leg, index, bend.point, bend.near);
    });
  };

  lookOn(first, allRound(from));
  for (let leg = frontier.pop(); leg; leg = frontier.pop()) {
    if ((leg.bend !== GOAL && reached[leg.bend]) || !isOpen(leg.previous!, leg.point)) continue;
    if (leg.bend === GOAL) return cornersUpTo(leg, slack);
    reached[leg.bend] = 1;
    lookOn(leg, viewPast(obstacles.bends[leg.bend], leg.previous!.point, radius)!);
  }
  return undefined;
}

function allRound(from: Point): View {
  return { from, startBearing: 0, angle: 2 * Math.PI };
}

/** Where a taut path can go on to: between straight ahead and the obstacle. Nothing if it does not graze that. */
function viewPast(bend: Bend, origin: Point, radius: number): View | undefined {
  const { point, blockedFrom, blockedAngle, screenLengths } = bend;
  if (distance(origin, point) < CLOSE * radius) return allRound(point);
  const heading = bearing(origin, point) - LEEWAY;
  const halfTurn = Math.PI + 2 * LEEWAY;
  const leftTurn = withinTurn(blockedFrom - heading);
  const rightTurn = withinTurn(heading + 2 * LEEWAY - blockedFrom - blockedAngle);
  const turnsLeft = leftTurn + blockedAngle <= halfTurn;
  const turnsRight = rightTurn + blockedAngle <= halfTurn;
  // Heading along a cusp, a path may turn either way.
  if (turnsLeft && turnsRight) return allRound(point);
  if (turnsLeft) {
    const fringe = { span: [leftTurn, Infinity] as [number, number], hiddenBeyond: screenLengths[0] };
    return { from: point, startBearing: heading, angle: leftTurn + LEEWAY, fringe };
  }
  if (turnsRight) {
    const fringe = { span: [-Infinity, LEEWAY] as [number, number], hiddenBeyond: screenLengths[1] };
    return { from: point, startBearing: blockedFrom + blockedAngle - LEEWAY, angle: rightTurn + LEEWAY, fringe };
  }
  return undefined;
}

/** The path to a leg's end, without the points that it passes straight through. */
function cornersUpTo(last: Leg, slack: number): Point[] {
  const points = [last.point];
  for (let leg = last.previous; leg; leg = leg.previous) {
    if (!leg.previous || distanceToSegment(points.at(-1)!, leg.previous.point, leg.point) > slack)
      points.push(leg.point);
  }
  return points.reverse();
}
