import type { Point } from "../../base/model.js";
import { containsPoint, meetingPoint } from "../../base/polygon.js";
import { edgesOf } from "./outline.js";

/** A move that ends on the boundary or runs along it is outside by rounding alone, and by far less than this. */
const TOLERANCE_M = 1e-6;

function distanceToEdge([x, y]: Point, [[ax, ay], [bx, by]]: [Point, Point]): number {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0;
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay));
}

/** Makes a test of whether a straight move starts in the polygon and passes outside it. */
export function leavesPolygon(ring: readonly Point[]): (from: Point, to: Point) => boolean {
  const edges = edgesOf(ring);
  const outside = (point: Point): boolean =>
    !containsPoint(ring, point) && edges.every((edge) => distanceToEdge(point, edge) > TOLERANCE_M);
  return (from, to) => {
    if (outside(from)) return false;
    // Between two meetings with the boundary, the move is all inside or all outside.
    const cuts = [from, to];
    for (const [a, b] of edges) {
      const cut = meetingPoint(from, to, a, b);
      if (cut) cuts.push(cut);
    }
    const progress = ([x, y]: Point): number => Math.hypot(x - from[0], y - from[1]);
    cuts.sort((a, b) => progress(a) - progress(b));
    return cuts.slice(1).some(([x, y], i) => outside([(x + cuts[i][0]) / 2, (y + cuts[i][1]) / 2]));
  };
}
