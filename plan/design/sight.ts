/** Whether a sensor sees all of a piece for all of an interval. Nothing here is sampled. */
import { blocks, type Obstacle } from "../../base/obstacles.js";
import type { Placement, Position, Span } from "./problem.js";
import { between, boxesMeet, boxOf, centreOf, distance, sweepOf, turn, type Box } from "./space.js";

export class Sight {
  private readonly boxes: Box[];

  constructor(private readonly obstacles: readonly Obstacle[] = []) {
    this.boxes = obstacles.map(({ polygon }) => boxOf(polygon));
  }

  /** The same view with only the obstacles that reach into the box. */
  within(box: Box): Sight {
    return new Sight(this.obstacles.filter((_, i) => boxesMeet(box, this.boxes[i])));
  }

  covers(sensor: Placement, corners: readonly Position[], span: Span): boolean {
    return isActive(sensor, span) && this.sees(sweepOf(sensor, span), sensor.range, corners);
  }

  /** Distance is convex, so along a straight move and over a convex piece it is greatest at the corners. */
  sees(sweep: readonly Position[], range: number, corners: readonly Position[]): boolean {
    for (const from of sweep) for (const to of corners) if (distance(from, to) > range * (1 + 1e-12)) return false;
    if (this.obstacles.length === 0) return true;
    for (let leg = 0; leg < Math.max(1, sweep.length - 1); leg++) {
      const ends = [...sweep.slice(leg, leg + 2), ...corners];
      const box = boxOf(ends);
      if (this.obstacles.some((obstacle, i) => boxesMeet(box, this.boxes[i]) && intrudes(obstacle, ends))) return false;
    }
    return true;
  }
}

export function isActive({ active }: Placement, span: Span): boolean {
  return active[0] <= span[0] && span[1] <= active[1];
}

/** The sight lines between two convex shapes fill the convex hull of both. Does the obstacle reach into it? */
function intrudes({ polygon, height = Infinity }: Obstacle, ends: readonly Position[]): boolean {
  const low = ends.filter((end) => end[2] < height);
  if (low.length === 0) return false;
  const atRoof = ends
    .filter((end) => end[2] >= height)
    .flatMap((high) => low.map((end) => between(end, high, (height - end[2]) / (high[2] - end[2]))));

  // What is under the roof, seen from above.
  const hull = convexHull([...low, ...atRoof]);
  const walls = [{ polygon }];
  const centre = centreOf(hull);
  const next = (i: number): Position => hull[(i + 1) % hull.length];
  if (hull.some((corner, i) => blocks(walls, corner, next(i)) || blocks(walls, corner, centre))) return true;
  // An obstacle that crosses no side of the hull can still lie within it.
  return polygon.some(([x, y], i) => {
    const other = polygon[(i + 1) % polygon.length];
    const middle: Position = [(x + other[0]) / 2, (y + other[1]) / 2, 0];
    return hull.every((corner, side) => turn(corner, next(side), middle) > 1e-6 * distance(corner, next(side)));
  });
}

/** On the map, counterclockwise, by Andrew's monotone chain. */
function convexHull(points: Position[]): Position[] {
  if (points.length < 3) return points;
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [points, points.toReversed()].flatMap((sorted) => {
    const chain: Position[] = [];
    for (const point of sorted) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}
