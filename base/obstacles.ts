import type { Point } from "./model.js";

/** A prism that stands on the ground and blocks sensing. With no height it is unbounded. */
export interface Obstacle {
  polygon: Point[];
  height?: number;
}

type Position = readonly [x: number, y: number, z: number];

/** Anything this near a wall is on it, not behind it, so that a sensor can hang on a building and look along it. */
const SKIN_METRES = 1e-6;

/** Whether the sight line passes through the inside of an obstacle. Touching a wall, a corner or a roof does not. */
export function blocks(obstacles: readonly Obstacle[], from: Position, to: Position): boolean {
  for (const obstacle of obstacles) if (pierces(obstacle, from, to)) return true;
  return false;
}

function pierces({ polygon, height = Infinity }: Obstacle, from: Position, to: Position): boolean {
  if ((from[2] >= height && to[2] >= height) || boxesApart(polygon, from, to)) return false;
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];

  // Only the share of the line that is under the roof counts.
  const atRoof = (height - from[2]) / (to[2] - from[2]);
  const first = from[2] > height ? atRoof : 0;
  const last = to[2] > height ? atRoof : 1;

  // Between two meetings with the outline, the line is wholly inside or wholly outside.
  const cuts = [first, last];
  for (let i = 0, j = polygon.length - 1; i < polygon.length; j = i++) {
    const a = polygon[j];
    const b = polygon[i];
    const sideA = dx * (a[1] - from[1]) - dy * (a[0] - from[0]);
    const sideB = dx * (b[1] - from[1]) - dy * (b[0] - from[0]);
    if (sideA * sideB > 0 || sideA === sideB) continue;
    const along = sideA / (sideA - sideB);
    const x = a[0] + along * (b[0] - a[0]);
    const y = a[1] + along * (b[1] - a[1]);
    const share = ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy);
    if (share > first && share < last) cuts.push(share);
  }
  cuts.sort((a, b) => a - b);
  for (let i = 1; i < cuts.length; i++) {
    const middle = (cuts[i - 1] + cuts[i]) / 2;
    if (behindWalls(polygon, from[0] + middle * dx, from[1] + middle * dy)) return true;
  }
  return false;
}

function boxesApart(polygon: readonly Point[], from: Position, to: Position): boolean {
  for (let axis = 0; axis < 2; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (const corner of polygon) {
      if (corner[axis] < low) low = corner[axis];
      if (corner[axis] > high) high = corner[axis];
    }
    if (Math.max(from[axis], to[axis]) <= low || Math.min(from[axis], to[axis]) >= high) return true;
  }
  return false;
}

/** Inside by the even-odd rule, and clear of every wall. */
function behindWalls(polygon: readonly Point[], x: number, y: number): boolean {
  let inside = false;
  for (let i = 0, j = polygon.length - 1; i < polygon.length; j = i++) {
    const ax = polygon[j][0] - x;
    const ay = polygon[j][1] - y;
    const ex = polygon[i][0] - polygon[j][0];
    const ey = polygon[i][1] - polygon[j][1];
    const nearest = Math.min(1, Math.max(0, -(ax * ex + ay * ey) / (ex * ex + ey * ey || 1)));
    if ((ax + nearest * ex) ** 2 + (ay + nearest * ey) ** 2 <= SKIN_METRES ** 2) return false;
    if (polygon[j][1] > y !== polygon[i][1] > y && ax - (ay * ex) / ey > 0) inside = !inside;
  }
  return inside;
}
