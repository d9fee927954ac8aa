import type { Point } from "../../base/model.js";
import type { Delaunay } from "./delaunay.js";
import type { Gap, GapKeeper } from "./gaps.js";
import { pointAlong } from "./geometry.js";
import { kruskal, rootForest } from "./kruskal.js";
import { LinkCutForest } from "./link-cut.js";

const vertexNode = (vertex: number): number => 3 * vertex;
const faceNode = (face: number): number => 3 * face + 1;
const edgeNode = (edge: number): number => 3 * edge + 2;
const edgeOf = (node: number): number => (node - 2) / 3;

/**
 * The bottlenecks in the open plane. Each Delaunay edge is in the minimum spanning tree of the vertices, or else in
 * the maximum spanning tree of the faces. The first holds the support path and the second the breach path, and each
 * finds the other's replacement edges, so a flip costs a few link-cut operations.
 */
export class PlaneGaps implements GapKeeper {
  private readonly forest = new LinkCutForest();
  private readonly joinsVertices: number[];

  constructor(
    private readonly mesh: Delaunay,
    private readonly from: Point,
    private readonly to: Point,
  ) {
    const { forest } = this;
    const edges = Array.from({ length: mesh.edgeCount }, (_, edge) => edge);
    const lengths = new Float64Array(edges.map((edge) => mesh.length(edge)));
    const byLength = edges.toSorted((a, b) => lengths[a] - lengths[b]);
    this.joinsVertices = Array.from(kruskal(mesh.points.length, byLength, (half) => mesh.origin[half], edges.length));
    mesh.points.forEach((_, vertex) => forest.reset(vertexNode(vertex)));
    mesh.border.forEach((_, face) => forest.reset(faceNode(face)));
    rootForest(
      faceNode(mesh.points.length + mesh.border.length),
      edges,
      (half) => this.endOf(half),
      (edge, child, parent) => {
        forest.reset(edgeNode(edge), this.weightOf(edge));
        forest.hang(child, edgeNode(edge));
        forest.hang(edgeNode(edge), parent);
      },
    );
  }

  supportGap(nearFrom: number, nearTo: number): Gap | undefined {
    return this.gapBetween(vertexNode(nearFrom), vertexNode(nearTo));
  }

  breachGap(nearFrom: number, nearTo: number): Gap | undefined {
    const { mesh } = this;
    return this.gapBetween(faceNode(mesh.locate(this.from, nearFrom)), faceNode(mesh.locate(this.to, nearTo)));
  }

  beforeFlip(edge: number): void {
    this.demote(edge);
    this.detach(edge);
  }

  afterFlip(edge: number): void {
    this.attach(edge, 0);
    this.offer(edge);
  }

  afterStar(vertex: number, spokes: number[]): void {
    const [shortest, ...others] = this.shortestFirst(spokes);
    this.forest.reset(vertexNode(vertex));
    this.attach(shortest, 1);
    for (const edge of others) this.attach(edge, 0);
    for (const edge of others) this.offer(edge);
  }

  beforeUnstar(spokes: number[]): void {
    for (const edge of this.shortestFirst(spokes).slice(1)) {
      this.demote(edge);
      // As the longest edge of all, it is not taken for the next spoke's replacement.
      this.detach(edge);
      this.attach(edge, 0, -Number.MAX_VALUE);
    }
    for (const edge of spokes) this.detach(edge);
  }

  faceAdded(face: number): void {
    this.forest.reset(faceNode(face));
  }

  faceChanged(edge: number, from: number, to: number): void {
    if (this.joinsVertices[edge]) return;
    this.forest.cut(edgeNode(edge), faceNode(from));
    this.forest.link(edgeNode(edge), faceNode(to));
  }

  private gapBetween(a: number, b: number): Gap | undefined {
    if (a === b) return undefined;
    const { mesh } = this;
    const edge = edgeOf(this.forest.heaviestBetween(a, b));
    return {
      radius: mesh.length(edge) / 2,
      at: pointAlong(mesh.tail(2 * edge), mesh.tail(2 * edge + 1), 0.5),
      vertices: [mesh.origin[2 * edge], mesh.origin[2 * edge + 1]],
    };
  }

  private shortestFirst(edges: number[]): number[] {
    return edges.toSorted((a, b) => this.mesh.length(a) - this.mesh.length(b));
  }

  /** Moves an edge out of the vertex tree, for the shortest other edge across the cut. */
  private demote(edge: number): void {
    if (!this.joinsVertices[edge]) return;
    const { face } = this.mesh;
    this.exchange(edge, edgeOf(this.forest.heaviestBetween(faceNode(face[2 * edge]), faceNode(face[2 * edge + 1]))));
  }

  /** Moves an edge into the vertex tree if it is shorter than the longest edge on the cycle that it closes. */
  private offer(edge: number): void {
    const { mesh, forest } = this;
    const longest = edgeOf(
      forest.heaviestBetween(vertexNode(mesh.origin[2 * edge]), vertexNode(mesh.origin[2 * edge + 1])),
    );
    if (mesh.length(edge) < mesh.length(longest)) this.exchange(longest, edge);
  }

  private exchange(leaving: number, entering: number): void {
    this.detach(leaving);
    this.detach(entering);
    this.attach(leaving, 0);
    this.attach(entering, 1);
  }

  private attach(edge: number, joinsVertices: 0 | 1, weight?: number): void {
    this.joinsVertices[edge] = joinsVertices;
    this.forest.join(edgeNode(edge), weight ?? this.weightOf(edge), this.endOf(2 * edge), this.endOf(2 * edge + 1));
  }

  private detach(edge: number): void {
    this.forest.part(edgeNode(edge), this.endOf(2 * edge), this.endOf(2 * edge + 1));
  }

  /** Negated in the face tree, where the heaviest edge is then the shortest. */
  private weightOf(edge: number): number {
    return this.joinsVertices[edge] ? this.mesh.length(edge) : -this.mesh.length(edge);
  }

  private endOf(half: number): number {
    return this.joinsVertices[half >> 1] ? vertexNode(this.mesh.origin[half]) : faceNode(this.mesh.face[half]);
  }
}
