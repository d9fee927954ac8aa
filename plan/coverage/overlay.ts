import type { Point } from "../../base/model.js";
import { type Delaunay, FRAME_CORNERS } from "./delaunay.js";
import { type Field, OUTSIDE } from "./field.js";
import type { Gap } from "./gaps.js";
import { boxAround, closestOnSegment, distance, longerSide, pointAlong, shareAlong } from "./geometry.js";

/** Far above the rounding of a Voronoi vertex. An owner too many costs time, but changes no answer. */
const TIE = 1e-10;

/** A junction of the overlay: a corner of the field, a Voronoi vertex, or a Voronoi edge's crossing of a wall. */
export interface Junction {
  key: number;
  point: Point;
  /** Vertices among which is the nearest one. */
  vertices: number[];
}

/** A straight stretch between junctions, with the place on it that is closest to a sensor. */
export interface Stretch extends Gap {
  start: Junction;
  end: Junction;
  part: number;
}

/**
 * The Voronoi diagram laid over a field's triangles. Every piece is convex and has one nearest sensor, so a breach
 * path can keep to the pieces' sides, and a support path can pass from piece to piece where a side is closest to it.
 */
export class Overlay {
  /** For each corner of the field, the nearest vertex and then any that tie with it. */
  readonly cornerOwners: number[][] = [];
  private readonly fieldSize: number;
  /** For each wall, its crossings by Delaunay edge. */
  private readonly crossings: Map<number, Junction>[];
  private readonly wallsCrossed = new Map<number, number[]>();

  constructor(
    private readonly mesh: Delaunay,
    private readonly field: Field,
  ) {
    this.fieldSize = longerSide(boxAround(field.corners));
    field.corners.forEach((_, corner) => this.findOwners(corner, this.cornerOwners.at(-1)?.[0]));
    this.crossings = field.walls.map(() => new Map());
  }

  /** A corner on a Voronoi edge may be laid on either side of it, so it counts as belonging to both cells. */
  findOwners(corner: number, hint?: number): void {
    const { mesh } = this;
    const point = this.field.corners[corner];
    const nearest = mesh.nearest(point, hint);
    const least = distance(point, mesh.points[nearest]);
    const limit = least + TIE * (least + this.fieldSize);
    const owners = new Set([nearest]);
    for (const owner of nearest < FRAME_CORNERS ? [] : owners) {
      for (const spoke of mesh.spokes(owner)) {
        if (distance(point, mesh.tail(spoke ^ 1)) <= limit) owners.add(mesh.origin[spoke ^ 1]);
      }
    }
    this.cornerOwners[corner] = [...owners];
  }

  corner(corner: number): Junction {
    return { key: 3 * corner, point: this.field.corners[corner], vertices: this.cornerOwners[corner] };
  }

  /** Cuts an edge's Voronoi edge at the walls, and adds to `changedWalls` those that it crosses or used to cross. */
  layEdge(edge: number, changedWalls?: Set<number>): Stretch[] {
    const { mesh, field } = this;
    for (const wall of this.wallsCrossed.get(edge) ?? []) {
      this.crossings[wall].delete(edge);
      changedWalls?.add(wall);
    }
    this.wallsCrossed.delete(edge);
    const vertices = [mesh.origin[2 * edge], mesh.origin[2 * edge + 1]];
    if (Math.min(vertices[0], vertices[1]) < FRAME_CORNERS) return [];

    const [first, last] = [mesh.face[2 * edge], mesh.face[2 * edge + 1]].map((face) => ({
      key: 3 * face + 1,
      point: mesh.circumcentre(face),
      vertices,
    }));
    const crossings = field.crossings(first.point, last.point);
    if (crossings.length === 0) {
      const part = field.partAt(first.point);
      return part === OUTSIDE ? [] : [this.betweenSensors(edge, first, last, part)];
    }
    // A convex part is entered and left at most once, so the crossings need no sorting that rounding could upset.
    const entries = new Map<number, Junction>();
    const exits = new Map<number, Junction>();
    for (const { wall, before, after } of crossings) {
      const point = this.crossingPoint(edge, wall, first.point, last.point);
      const junction = { key: 3 * (edge * field.walls.length + wall) + 2, point, vertices };
      this.crossings[wall].set(edge, junction);
      changedWalls?.add(wall);
      exits.set(before, junction);
      entries.set(after, junction);
    }
    this.wallsCrossed.set(
      edge,
      crossings.map(({ wall }) => wall),
    );
    return [...new Set([...entries.keys(), ...exits.keys()])]
      .filter((part) => part !== OUTSIDE)
      .map((part) => this.betweenSensors(edge, entries.get(part) ?? first, exits.get(part) ?? last, part));
  }

  /** A wall's junctions in order, once the edges are laid. */
  junctionsOn(wall: number): Junction[] {
    const { start, end } = this.field.walls[wall];
    const [p, q] = this.field.span(this.field.walls[wall]);
    const crossings = [...this.crossings[wall].values()];
    crossings.sort((a, b) => shareAlong(p, q, a.point) - shareAlong(p, q, b.point));
    return [this.corner(start), ...crossings, this.corner(end)];
  }

  layWall(wall: number): Stretch[] {
    const junctions = this.junctionsOn(wall);
    return junctions.slice(1).map((end, i) => {
      const start = junctions[i];
      const { radius, at, vertices } = [...start.vertices, ...end.vertices]
        .map((vertex) => this.gapTo(vertex, start.point, end.point))
        .reduce((a, b) => (b.radius < a.radius ? b : a));
      return { radius, at, vertices, start, end, part: this.field.walls[wall].left };
    });
  }

  gapTo(vertex: number, a: Point, b: Point): Gap {
    const at = closestOnSegment(a, b, this.mesh.points[vertex]);
    return { radius: distance(at, this.mesh.points[vertex]), at, vertices: [vertex] };
  }

  private betweenSensors(edge: number, start: Junction, end: Junction, part: number): Stretch {
    const u = this.mesh.tail(2 * edge);
    const v = this.mesh.tail(2 * edge + 1);
    const [startSide, endSide] = [start, end].map(
      ({ point }) => (v[0] - u[0]) * (point[1] - u[1]) - (v[1] - u[1]) * (point[0] - u[0]),
    );
    const passesBetween = startSide * endSide <= 0;
    const at = passesBetween ? pointAlong(u, v, 0.5) : (Math.abs(startSide) < Math.abs(endSide) ? start : end).point;
    const radius = passesBetween ? distance(u, v) / 2 : distance(u, at);
    return { radius, at, vertices: start.vertices, start, end, part };
  }

  /** Taken from the two sensors, as the Voronoi edge's ends `a` and `b` may be far off and so less precise. */
  private crossingPoint(edge: number, wall: number, a: Point, b: Point): Point {
    const [p, q] = this.field.span(this.field.walls[wall]);
    const [atP, atQ] = [p, q].map((end) => shareAlong(this.mesh.tail(2 * edge), this.mesh.tail(2 * edge + 1), end));
    const share = (0.5 - atP) / (atQ - atP) || 0;
    // A Voronoi edge that runs along the wall crosses it anywhere, so long as that is on both.
    const [atA, atB] = [shareAlong(p, q, a), shareAlong(p, q, b)];
    const onEdge = Math.min(Math.max(share, Math.min(atA, atB)), Math.max(atA, atB));
    return pointAlong(p, q, Math.min(Math.max(onEdge, 0), 1));
  }
}
