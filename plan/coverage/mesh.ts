import { orient2d } from "robust-predicates";
import type { Point } from "../../base/model.js";
import { distance } from "./geometry.js";

/** Told of each step by which a mesh changes. A star is the three edges of a vertex inside one triangle. */
export interface MeshWatcher {
  beforeFlip(edge: number): void;
  afterFlip(edge: number): void;
  afterStar(vertex: number, spokes: number[]): void;
  beforeUnstar(spokes: number[]): void;
  /** The mesh is Delaunay again, and the numbers just freed have not been reused. */
  afterRemoval?(): void;
  faceAdded?(face: number): void;
  faceChanged?(edge: number, from: number, to: number): void;
}

/** Marks a vertex or a half-edge whose number is free for reuse. */
export const UNUSED = -1;
export const OUTER_FACE = 0;

/**
 * A triangulation as half-edges. Edge e is half-edges 2e and 2e + 1, each running counterclockwise round the face on
 * its left. Numbers stay put while their vertex, edge or face lasts.
 */
export class Mesh {
  watcher?: MeshWatcher;
  readonly points: Point[] = [];
  /** For each vertex, one half-edge that starts there. */
  readonly leaving: number[] = [];
  /** For each face, one half-edge of it. */
  readonly border: number[] = [UNUSED];
  readonly origin: number[] = [];
  readonly next: number[] = [];
  readonly face: number[] = [];
  private readonly spareVertices: number[] = [];
  private readonly spareEdges: number[] = [];
  private readonly spareFaces: number[] = [];

  get edgeCount(): number {
    return this.origin.length / 2;
  }

  tail(half: number): Point {
    return this.points[this.origin[half]];
  }

  length(edge: number): number {
    return distance(this.tail(2 * edge), this.tail(2 * edge + 1));
  }

  /** The next half-edge counterclockwise from the same vertex, which must not be on the outer face. */
  turn(half: number): number {
    return this.next[this.next[half]] ^ 1;
  }

  spokes(vertex: number): number[] {
    const spokes = [this.leaving[vertex]];
    for (let half = this.turn(spokes[0]); half !== spokes[0]; half = this.turn(half)) spokes.push(half);
    return spokes;
  }

  /** The face's Voronoi vertex. It is measured from the widest corner, where thin triangles lose no digits. */
  circumcentre(face: number): Point {
    let longest = this.border[face];
    for (let half = this.next[longest]; half !== this.border[face]; half = this.next[half]) {
      if (this.length(half >> 1) > this.length(longest >> 1)) longest = half;
    }
    const [x, y] = this.tail(this.next[this.next[longest]]);
    const a = this.tail(longest);
    const b = this.tail(longest ^ 1);
    const [ax, ay, bx, by] = [a[0] - x, a[1] - y, b[0] - x, b[1] - y];
    const scale = -0.5 / orient2d(a[0], a[1], b[0], b[1], x, y);
    const [aa, bb] = [ax * ax + ay * ay, bx * bx + by * by];
    return [x + (by * aa - ay * bb) * scale, y + (ax * bb - bx * aa) * scale];
  }

  /** Takes counterclockwise triangles and their twin half-edges, in Delaunator's form. */
  protected load(triangles: ArrayLike<number>, twins: ArrayLike<number>): void {
    const halves = new Int32Array(triangles.length);
    const following = (i: number): number => (i % 3 === 2 ? i - 2 : i + 1);
    this.points.forEach(() => this.leaving.push(UNUSED));
    for (let i = 0; i < triangles.length; i++) {
      if (twins[i] >= 0 && twins[i] < i) halves[i] = halves[twins[i]] ^ 1;
      else halves[i] = this.addEdge(triangles[i], triangles[following(i)]);
    }
    for (let i = 0; i < triangles.length; i += 3) this.setFace(1 + i / 3, halves[i], halves[i + 1], halves[i + 2]);
  }

  /** Swaps an edge for the other diagonal of its two triangles. */
  protected flip(edge: number): void {
    const { next, origin, face } = this;
    const [ab, ba] = [2 * edge, 2 * edge + 1];
    const [bc, ad] = [next[ab], next[ba]];
    const [ca, db] = [next[bc], next[ad]];
    this.watcher?.beforeFlip(edge);
    origin[ab] = origin[db];
    origin[ba] = origin[ca];
    this.moveToFace(ad, face[ab]);
    this.moveToFace(bc, face[ba]);
    this.setFace(face[ab], ab, ca, ad);
    this.setFace(face[ba], ba, db, bc);
    this.watcher?.afterFlip(edge);
  }

  /** Joins a new vertex to the corners of a face. */
  protected star(face: number, point: Point, vertex = this.spareVertices.pop() ?? this.points.length): number {
    this.points[vertex] = point;
    const first = this.border[face];
    const sides = [first, this.next[first], this.next[this.next[first]]];
    const spokes = sides.map((side) => this.addEdge(vertex, this.origin[side]));
    sides.forEach((side, i) => {
      const part = i === 0 ? face : (this.spareFaces.pop() ?? this.border.length);
      if (i > 0) this.watcher?.faceAdded?.(part);
      this.moveToFace(side, part);
      this.setFace(part, spokes[i], side, spokes[(i + 1) % 3] ^ 1);
    });
    this.watcher?.afterStar(
      vertex,
      spokes.map((half) => half >> 1),
    );
    return vertex;
  }

  /** Removes a vertex that has three edges. */
  protected unstar(vertex: number): void {
    const spokes = this.spokes(vertex);
    const sides = spokes.map((half) => this.next[half]);
    const [kept, ...dropped] = sides.map((side) => this.face[side]);
    this.watcher?.beforeUnstar(spokes.map((half) => half >> 1));
    for (const side of sides) this.moveToFace(side, kept);
    this.setFace(kept, sides[0], sides[1], sides[2]);
    for (const half of spokes) {
      this.origin[half] = this.origin[half ^ 1] = UNUSED;
      this.spareEdges.push(half >> 1);
    }
    this.leaving[vertex] = UNUSED;
    this.spareVertices.push(vertex);
    this.spareFaces.push(...dropped);
  }

  private addEdge(from: number, to: number): number {
    const half = 2 * (this.spareEdges.pop() ?? this.edgeCount);
    this.origin[half] = from;
    this.origin[half + 1] = to;
    for (let i = half; i <= half + 1; i++) {
      this.next[i] = UNUSED;
      this.face[i] = OUTER_FACE;
    }
    return half;
  }

  private moveToFace(half: number, face: number): void {
    if (this.face[half] !== face) this.watcher?.faceChanged?.(half >> 1, this.face[half], face);
  }

  private setFace(face: number, a: number, b: number, c: number): void {
    const { next, leaving, origin } = this;
    next[a] = b;
    next[b] = c;
    next[c] = a;
    this.face[a] = this.face[b] = this.face[c] = face;
    leaving[origin[a]] = a;
    leaving[origin[b]] = b;
    leaving[origin[c]] = c;
    this.border[face] = a;
  }
}
