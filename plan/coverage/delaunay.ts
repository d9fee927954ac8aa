import Delaunator from "delaunator";
import { incircle } from "robust-predicates";
import type { Point } from "../../base/model.js";
import { samePoint, sideOf } from "../../base/polygon.js";
import { mix32 } from "../../base/random.js";
import { type Box, boxAround, cornersOf, longerSide } from "./geometry.js";
import { Mesh, OUTER_FACE, UNUSED } from "./mesh.js";

/** Vertices below this number are the frame's corners. */
export const FRAME_CORNERS = 4;
/** How far points may stray, and how far off the frame stands, in sizes of the first layout. */
const ROOM = 4;
const FRAME = 64;
/** Squared distances within this ratio may be in either order. */
const TIE = 1 + 2 ** -48;

/**
 * A Delaunay triangulation under insertion and removal, with exact predicates. Four far corners frame the points: too
 * far to be nearest to anything or to close a gap, they leave no special case for lines or for 0, 1 or 2 points.
 */
export class Delaunay extends Mesh {
  private readonly room: Box;
  private readonly lastSeen: number[] = [];
  private searches = 0;

  /** `sites` are distinct and become the vertices from FRAME_CORNERS on. `places` will be asked about. */
  constructor(sites: readonly Point[], places: readonly Point[]) {
    super();
    const box = boxAround([...sites, ...places]);
    const size = longerSide(box) || 1;
    this.room = boxAround(cornersOf(box), ROOM * size);
    for (const point of [...cornersOf(boxAround(cornersOf(box), FRAME * size)), ...sites]) this.points.push(point);
    const { triangles, halfedges } = triangulate(this.points);
    this.load(triangles, halfedges);
    // Delaunator's circle test is not exact.
    this.legalise(Array.from({ length: this.edgeCount }, (_, edge) => edge));
    const missed = this.leaving.flatMap((half, vertex) => (half === UNUSED ? vertex : []));
    for (const vertex of missed.sort((a, b) => mix32(a) - mix32(b))) this.insert(this.points[vertex], vertex);
  }

  hasRoomFor([x, y]: Point): boolean {
    return x >= this.room[0] && y >= this.room[1] && x <= this.room[2] && y <= this.room[3];
  }

  /** The vertex at this point, added if it is new. There must be room for it. */
  insert(point: Point, number?: number): number {
    const face = this.locate(point);
    const first = this.border[face];
    for (const half of [first, this.next[first], this.next[this.next[first]]]) {
      if (samePoint(this.tail(half), point)) return this.origin[half];
    }
    const vertex = this.star(face, point, number);
    this.legalise(this.spokes(vertex).map((half) => this.next[half] >> 1));
    return vertex;
  }

  /** Cuts ears off the polygon round the vertex until a triangle is left, and then mends the new edges. */
  remove(vertex: number): void {
    const untried = new Set(this.spokes(vertex));
    const diagonals: number[] = [];
    let degree = untried.size;
    for (const spoke of untried) {
      if (degree === 3) break;
      untried.delete(spoke);
      const neighbours = [this.next[spoke ^ 1], this.turn(spoke)];
      const [before, after] = neighbours.map((half) => this.tail(half ^ 1));
      if (sideOf(before, this.tail(spoke ^ 1), after) <= 0 || sideOf(before, after, this.points[vertex]) < 0) continue;
      this.flip(spoke >> 1);
      diagonals.push(spoke >> 1);
      degree--;
      // Going to the back of the queue keeps the new triangles from forming one long fan.
      for (const half of neighbours) untried.delete(half);
      for (const half of neighbours) untried.add(half);
    }
    this.unstar(vertex);
    this.legalise(diagonals);
    this.watcher?.afterRemoval?.();
  }

  /** A face that holds the point, found by walking from the vertex `start`. */
  locate(point: Point, start = this.vertexNear(point)): number {
    let half = this.leaving[start];
    for (let passed = 0; passed < 3; passed++, half = this.next[half]) {
      if (sideOf(this.tail(half), this.tail(half ^ 1), point) >= 0) continue;
      half ^= 1;
      passed = 0;
    }
    return this.face[half];
  }

  /** The nearest vertex, by descent from `hint`. It is a corner of the frame only if there is no other. */
  nearest(point: Point, hint = UNUSED): number {
    let best = hint >= FRAME_CORNERS && this.leaving[hint] >= 0 ? hint : this.vertexNear(point);
    if (best < FRAME_CORNERS) best = this.leaving.findIndex((half, vertex) => vertex >= FRAME_CORNERS && half >= 0);
    if (best < 0) return 0;
    while (this.lastSeen.length < this.points.length) this.lastSeen.push(0);
    const search = ++this.searches;
    let least = this.squaredDistance(best, point);
    // Rounding can hide which of two vertices is nearer, so near ties are explored too.
    const open = [best];
    for (let vertex = open.pop(); vertex !== undefined; vertex = open.pop()) {
      if (this.lastSeen[vertex] === search || this.squaredDistance(vertex, point) > least * TIE) continue;
      this.lastSeen[vertex] = search;
      let half = this.leaving[vertex];
      do {
        const other = this.origin[half ^ 1];
        const squared = this.squaredDistance(other, point);
        if (other >= FRAME_CORNERS && squared <= least * TIE) {
          open.push(other);
          if (squared < least) [best, least] = [other, squared];
        }
        half = this.turn(half);
      } while (half !== this.leaving[vertex]);
    }
    return best;
  }

  private squaredDistance(vertex: number, point: Point): number {
    return (this.points[vertex][0] - point[0]) ** 2 + (this.points[vertex][1] - point[1]) ** 2;
  }

  /** The best of about n^(1/3) vertices, which balances looking against walking. */
  private vertexNear(point: Point): number {
    const stride = Math.ceil(this.points.length ** (2 / 3) / 2);
    let best = 0;
    for (let vertex = FRAME_CORNERS; vertex < this.points.length; vertex += stride) {
      if (this.leaving[vertex] === UNUSED) continue;
      if (this.squaredDistance(vertex, point) < this.squaredDistance(best, point)) best = vertex;
    }
    return best;
  }

  /** Lawson's flips. */
  private legalise(suspects: number[]): void {
    const { next } = this;
    for (let edge = suspects.pop(); edge !== undefined; edge = suspects.pop()) {
      const [ab, ba] = [2 * edge, 2 * edge + 1];
      if (this.face[ab] === OUTER_FACE || this.face[ba] === OUTER_FACE) continue;
      const [ca, db] = [next[next[ab]], next[next[ba]]];
      const [a, b, c, d] = [this.tail(ab), this.tail(ba), this.tail(ca), this.tail(db)];
      if (incircle(a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1]) <= 0) continue;
      suspects.push(next[ab] >> 1, ca >> 1, next[ba] >> 1, db >> 1);
      this.flip(edge);
    }
  }
}

/** Delaunator's triangles if they tile the frame. Points almost on a line can fold them; then the bare frame. */
function triangulate(points: readonly Point[]): { triangles: ArrayLike<number>; halfedges: ArrayLike<number> } {
  // Swapping the axes makes its triangles counterclockwise.
  const swapped = new Float64Array(2 * points.length);
  points.forEach(([x, y], i) => {
    swapped[2 * i] = y;
    swapped[2 * i + 1] = x;
  });
  const { triangles, halfedges, hull } = new Delaunator(swapped);
  let sound = hull.length === FRAME_CORNERS && hull.every((vertex) => vertex < FRAME_CORNERS);
  for (let i = 0; sound && i < triangles.length; i += 3) {
    sound = sideOf(points[triangles[i]], points[triangles[i + 1]], points[triangles[i + 2]]) > 0;
  }
  return sound ? { triangles, halfedges } : { triangles: [0, 1, 2, 0, 2, 3], halfedges: [-1, -1, 3, 2, -1, -1] };
}
