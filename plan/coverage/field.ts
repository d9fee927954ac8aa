import type { Point } from "../../base/model.js";
import { samePoint, sideOf, signedArea } from "../../base/polygon.js";
import { type BoxSearch, boxAround, distanceToSegment, indexShapes, pointAlong, shareAlong } from "./geometry.js";

export const OUTSIDE = -1;

/** A side of a part, between two corners: a piece of the boundary, or a diagonal. */
export interface Wall {
  start: number;
  end: number;
  left: number;
  right: number;
}

type Triangle = [number, number, number];

/** A simple polygon cut into triangles, its parts, in such a way that both ends of a crossing are corners. */
export class Field {
  readonly corners: Point[];
  readonly walls: Wall[];
  readonly parts: Triangle[];
  /** The corners at which the crossing starts and ends. */
  readonly ends: number[];
  readonly wallsIn: BoxSearch;
  private readonly partsIn: BoxSearch;

  /** `ring` comes from `counterclockwise`, and holds both ends. */
  constructor(
    readonly ring: readonly Point[],
    from: Point,
    to: Point,
  ) {
    this.corners = [...ring];
    this.parts = clipEars(ring);
    this.ends = [from, to].map((end) => this.addCorner(end));
    const byCorners = new Map<string, Wall>();
    this.parts.forEach((corners, part) => {
      corners.forEach((start, i) => {
        const end = corners[(i + 1) % 3];
        const shared = byCorners.get(`${end} ${start}`);
        if (shared) shared.right = part;
        else byCorners.set(`${start} ${end}`, { start, end, left: part, right: OUTSIDE });
      });
    });
    this.walls = [...byCorners.values()];
    this.wallsIn = indexShapes(this.walls.map((wall) => this.span(wall)));
    this.partsIn = indexShapes(this.parts.map((part) => part.map((corner) => this.corners[corner])));
  }

  span(wall: Wall): [Point, Point] {
    return [this.corners[wall.start], this.corners[wall.end]];
  }

  /** The part that holds the point once it is nudged off every wall, or OUTSIDE. */
  partAt(point: Point): number {
    const holds = (part: number): boolean =>
      this.parts[part].every((a, i, all) => nudgedSide(this.corners[a], this.corners[all[(i + 1) % 3]], point, 1) > 0);
    return this.partsIn([point[0], point[1], point[0], point[1]]).find(holds) ?? OUTSIDE;
  }

  /** The walls that the nudged segment crosses, each with the parts before and after it. */
  crossings(a: Point, b: Point): { wall: number; before: number; after: number }[] {
    return this.wallsIn(boxAround([a, b])).flatMap((wall) => {
      const { left, right } = this.walls[wall];
      const [p, q] = this.span(this.walls[wall]);
      const side = nudgedSide(p, q, a, 1);
      if (side === nudgedSide(p, q, b, 1) || nudgedSide(a, b, p, -1) === nudgedSide(a, b, q, -1)) return [];
      return side > 0 ? { wall, before: left, after: right } : { wall, before: right, after: left };
    });
  }

  holdsPoint(point: Point, slack: number): boolean {
    const isClose = (wall: number): boolean => distanceToSegment(...this.span(this.walls[wall]), point) <= slack;
    return this.partAt(point) !== OUTSIDE || this.wallsIn(boxAround([point], slack)).some(isClose);
  }

  /** Whether the segment between two points of the field stays in it. */
  holdsSegment(a: Point, b: Point, slack: number): boolean {
    const offset = ([x, y]: Point): number => (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
    const cuts = [0, 1];
    for (const wall of this.wallsIn(boxAround([a, b], slack))) {
      if (this.walls[wall].right !== OUTSIDE) continue;
      const [p, q] = this.span(this.walls[wall]);
      if (offset(p) * offset(q) <= 0)
        cuts.push(shareAlong(a, b, pointAlong(p, q, offset(p) / (offset(p) - offset(q)) || 0)));
      // A segment that runs along a wall may part from it at a corner without crossing anything.
      for (const corner of [p, q]) if (distanceToSegment(a, b, corner) <= slack) cuts.push(shareAlong(a, b, corner));
    }
    return cuts
      .filter((share) => share >= 0 && share <= 1)
      .sort((s, t) => s - t)
      .every((share, i, all) => i === 0 || this.holdsPoint(pointAlong(a, b, (all[i - 1] + share) / 2), slack));
  }

  private addCorner(point: Point): number {
    const known = this.corners.findIndex((corner) => samePoint(corner, point));
    if (known >= 0) return known;
    const added = this.corners.push(point) - 1;
    for (const part of this.parts.splice(0)) {
      const fan = part.map((corner, i): Triangle => [corner, part[(i + 1) % 3], added]);
      const sides = fan.map(([a, b]) => sideOf(this.corners[a], this.corners[b], point));
      this.parts.push(...(sides.includes(-1) ? [part] : fan.filter((_, i) => sides[i] > 0)));
    }
    return added;
  }
}

/** The ring without repeated corners, with its inside on the left. */
export function counterclockwise(ring: readonly Point[]): Point[] {
  const corners = ring.filter((corner, i) => !samePoint(corner, ring[(i + 1) % ring.length]));
  return signedArea(corners) > 0 ? corners : corners.reverse();
}

/** `sideOf` with `c` moved by `direction` times (ε, ε²), so that it is never on the line. */
function nudgedSide(a: Point, b: Point, c: Point, direction: 1 | -1): number {
  return sideOf(a, b, c) || direction * Math.sign(a[1] - b[1] || b[0] - a[0]);
}

function clipEars(ring: readonly Point[]): Triangle[] {
  const next = ring.map((_, i) => (i + 1) % ring.length);
  const cornersIn = indexShapes(ring.map((corner) => [corner]));
  const triangles: Triangle[] = [];
  // Stepping past each ear, rather than back, keeps most diagonals short.
  for (let a = 0, misses = 0; triangles.length < ring.length - 2; a = next[a]) {
    const ear: Triangle = [a, next[a], next[next[a]]];
    const [p, q, r] = ear.map((corner) => ring[corner]);
    const intrudes = (i: number): boolean =>
      !ear.includes(i) && sideOf(p, q, ring[i]) >= 0 && sideOf(q, r, ring[i]) >= 0 && sideOf(r, p, ring[i]) >= 0;
    if (sideOf(p, q, r) > 0 && !cornersIn(boxAround([p, q, r])).some(intrudes)) {
      triangles.push(ear);
      next[a] = ear[2];
      misses = 0;
    } else if (++misses > ring.length) throw new Error("a simple polygon always has an ear");
  }
  return triangles;
}
