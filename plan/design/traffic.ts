/** Targets to try a design on. */
import type { Track, Waypoint } from "../../base/model.js";
import type { Random } from "../../base/random.js";
import { windowsOf } from "./pieces.js";
import type { DesignProblem, Piece, Position, Span } from "./problem.js";
import { between, centreOf, distance, positionOf } from "./space.js";

const WALKING_SPEED = 1.4;
const MOST_TRIPS_PER_WINDOW = 20;
const CELLS_PER_STROLL = 30;

/**
 * In each time of use, targets travel a route one after another, each way in turn, or stroll through an area.
 * In a long one they are spread out.
 */
export function trafficOf(problem: DesignProblem, pieces: readonly Piece[], random: Random): Track[] {
  return [...(problem.routes ?? []), ...(problem.areas ?? [])].flatMap((watched) => {
    const { id, during, speed = WALKING_SPEED } = watched;
    const tracks: Track[] = [];
    const stroll = "points" in watched ? undefined : stroller(pieces.filter(({ of }) => of === id));
    for (const [from, until] of windowsOf(problem, during)) {
      for (let start = from; start < until;) {
        const points = "points" in watched ? watched.points.map(positionOf) : stroll!(random);
        const path = travel(tracks.length % 2 ? points.toReversed() : points, speed, [start, until]);
        if (path.length > 1) tracks.push({ id: `${id}-${tracks.length + 1}`, path });
        start = Math.max(path[path.length - 1][0], start + (until - from) / MOST_TRIPS_PER_WINDOW);
      }
    }
    return tracks;
  });
}

/** Follows the points until they or the time run out. */
function travel(points: readonly Position[], speed: number, [from, until]: Span): Waypoint[] {
  const path: Waypoint[] = [[from, ...points[0]]];
  for (let i = 1, time = from; i < points.length && time < until; i++) {
    const seconds = distance(points[i - 1], points[i]) / speed;
    if (seconds < 1e-3) continue;
    const share = Math.min(1, (until - time) / seconds);
    time = Math.min(until, Math.round((time + seconds) * 1000) / 1000);
    if (time > path[path.length - 1][0]) path.push([time, ...between(points[i - 1], points[i], share)]);
  }
  return path;
}

/** Cells are convex, so a walk from a centre by a shared corner to the next centre never leaves the area. */
function stroller(cells: readonly Piece[]): (random: Random) => Position[] {
  const around = new Map<string, Piece[]>();
  for (const cell of cells) {
    for (const key of cell.corners.map(String)) around.set(key, [...(around.get(key) ?? []), cell]);
  }
  return (random) => {
    const any = <T>(items: readonly T[]): T => items[random.below(items.length)];
    let cell = any(cells);
    const points = [centreOf(cell.corners)];
    for (let step = 0; step < CELLS_PER_STROLL; step++) {
      const corner = any(cell.corners);
      cell = any(around.get(String(corner))!);
      points.push(corner, centreOf(cell.corners));
    }
    return points;
  };
}
