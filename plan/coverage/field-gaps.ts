import type { Delaunay } from "./delaunay.js";
import { type Field, OUTSIDE } from "./field.js";
import type { Gap, GapKeeper } from "./gaps.js";
import { type Link, MinimaxGraph } from "./minimax-graph.js";
import { Overlay, type Stretch } from "./overlay.js";

type Groups = Map<number, Link<Gap>[]>;

/**
 * The bottlenecks within a field. The support graph joins the overlay's pieces and the breach graph its junctions.
 * After a change to the mesh, only the edges and walls that it touched are laid again.
 */
export class FieldGaps implements GapKeeper {
  private readonly overlay: Overlay;
  private readonly support: MinimaxGraph<Gap>;
  private readonly breach: MinimaxGraph<Gap>;
  private readonly changedEdges = new Set<number>();
  private readonly changedVertices = new Set<number>();
  /** A part at each end of the crossing. */
  private readonly endParts: number[];

  constructor(
    private readonly mesh: Delaunay,
    private readonly field: Field,
  ) {
    this.overlay = new Overlay(mesh, field);
    this.endParts = field.ends.map((corner) => field.parts.findIndex((part) => part.includes(corner)));
    const { support, breach } = this.lay(Array(mesh.edgeCount).keys(), new Set(field.walls.keys()));
    this.support = new MinimaxGraph(support);
    this.breach = new MinimaxGraph(breach);
  }

  supportGap(): Gap | undefined {
    this.catchUp();
    const [a, b] = this.field.ends.map((corner, i) =>
      this.piece(this.overlay.cornerOwners[corner][0], this.endParts[i]),
    );
    return a === b ? undefined : this.support.bottleneck(a, b);
  }

  breachGap(): Gap | undefined {
    this.catchUp();
    const [a, b] = this.field.ends.map((corner) => this.overlay.corner(corner).key);
    return a === b ? undefined : this.breach.bottleneck(a, b);
  }

  beforeFlip(): void {}

  afterFlip(edge: number): void {
    const { next, origin } = this.mesh;
    for (const half of [2 * edge, 2 * edge + 1]) {
      for (const side of [half, next[half], next[next[half]]]) {
        this.changedEdges.add(side >> 1);
        this.changedVertices.add(origin[side]);
      }
    }
  }

  afterStar(_vertex: number, spokes: number[]): void {
    this.beforeUnstar(spokes);
  }

  beforeUnstar(spokes: number[]): void {
    for (const edge of spokes) this.afterFlip(edge);
  }

  /** Links left on a number that is reused elsewhere would join distant places, and be slow to replace. */
  afterRemoval(): void {
    this.catchUp();
  }

  private catchUp(): void {
    if (this.changedEdges.size === 0) return;
    const { field, changedVertices } = this;
    const owners = this.overlay.cornerOwners;
    const walls = new Set<number>();
    const inDoubt = owners.map((tied) => tied.some((owner) => changedVertices.has(owner)));
    inDoubt.forEach((doubted, corner) => {
      if (doubted) this.overlay.findOwners(corner, owners[corner][0]);
    });
    field.walls.forEach(({ start, end }, wall) => {
      if (inDoubt[start] || inDoubt[end]) walls.add(wall);
    });
    const { support, breach } = this.lay(this.changedEdges, walls);
    this.support.replace(support);
    this.breach.replace(breach);
    this.changedEdges.clear();
    changedVertices.clear();
  }

  /** The links of these edges, of these walls, and of the walls that the edges cross. */
  private lay(edges: Iterable<number>, walls: Set<number>): { support: Groups; breach: Groups } {
    const support: Groups = new Map();
    const breach: Groups = new Map();
    for (const edge of edges) {
      const stretches = this.overlay.layEdge(edge, walls);
      breach.set(edge, stretches.map(linkAlong));
      support.set(
        edge,
        stretches.map((gap) => {
          const [a, b] = gap.vertices.map((vertex) => this.piece(vertex, gap.part));
          return { a, b, weight: gap.radius, value: gap };
        }),
      );
    }
    for (const wall of walls) {
      breach.set(~wall, this.overlay.layWall(wall).map(linkAlong));
      const { start, end, left, right } = this.field.walls[wall];
      support.set(~wall, [...this.linksThrough(wall), ...this.linksAt(start, left), ...this.linksAt(end, right)]);
    }
    return { support, breach };
  }

  /** A sensor's disk joins the two sides of a diagonal as soon as it reaches it. */
  private linksThrough(index: number): Link<Gap>[] {
    const wall = this.field.walls[index];
    if (wall.right === OUTSIDE) return [];
    return [...new Set(this.overlay.junctionsOn(index).flatMap(({ vertices }) => vertices))].map((vertex) => {
      const gap = this.overlay.gapTo(vertex, ...this.field.span(wall));
      return { a: this.piece(vertex, wall.left), b: this.piece(vertex, wall.right), weight: gap.radius, value: gap };
    });
  }

  /** The disks of sensors that tie for a corner meet there. */
  private linksAt(corner: number, part: number): Link<Gap>[] {
    if (part === OUTSIDE) return [];
    const { point, vertices } = this.overlay.corner(corner);
    return vertices.slice(1).map((vertex) => {
      const gap = this.overlay.gapTo(vertex, point, point);
      return { a: this.piece(vertices[0], part), b: this.piece(vertex, part), weight: gap.radius, value: gap };
    });
  }

  private piece(vertex: number, part: number): number {
    return vertex * this.field.parts.length + part;
  }
}

function linkAlong(stretch: Stretch): Link<Gap> {
  return { a: stretch.start.key, b: stretch.end.key, weight: -stretch.radius, value: stretch };
}
