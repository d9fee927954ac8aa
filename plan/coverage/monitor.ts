import { InputError } from "../../base/errors.js";
import type { Point, Sensor } from "../../base/model.js";
import { samePoint } from "../../base/polygon.js";
import { breachPath } from "./breach-path.js";
import { type Crossing, LocalCrossing } from "./crossing.js";
import { Delaunay, FRAME_CORNERS } from "./delaunay.js";
import { FieldGaps } from "./field-gaps.js";
import type { Gap, GapKeeper } from "./gaps.js";
import { distance, pathLength } from "./geometry.js";
import { PlaneGaps } from "./plane-gaps.js";
import { supportPath } from "./support-path.js";

/** In metres. With no sensors both are Infinity. */
export interface CoverageDistances {
  /** The least range at which some path is covered all the way. */
  bestCase: number;
  /** The least range at which every path is covered somewhere. */
  worstCase: number;
}

/** What sets a distance: the path must pass `at`, which is that far from `sensors`. A new sensor helps most there. */
export interface Bottleneck {
  /** An end of the crossing, or a gap on the way: between sensors, or between a sensor and the field's boundary. */
  kind: "from" | "to" | "gap";
  at: Point;
  sensors: string[];
}

export interface CoveragePath {
  length: number;
  points: Point[];
}

/** With no sensors the distances are Infinity, and the rest is null. */
export interface Coverage extends CoverageDistances {
  /** The shortest of the paths that achieve the best case. */
  supportPath: CoveragePath | null;
  /** A path that achieves the worst case. */
  breachPath: CoveragePath | null;
  decidedBy: { bestCase: Bottleneck; worstCase: Bottleneck } | null;
}

type Limit = Gap & Pick<Bottleneck, "kind">;

/** Keeps the exact coverage distances of one crossing while sensors come, go and move. Only id, x and y are used. */
export class CoverageMonitor {
  private readonly crossing: LocalCrossing;
  private readonly vertexOf = new Map<string, number>();
  /** Sensors at one place share a vertex. */
  private idsAt: string[][] = [];
  private mesh!: Delaunay;
  private gaps!: GapKeeper;
  private nearFrom = 0;
  private nearTo = 0;

  constructor(sensors: readonly Sensor[], crossing: Crossing) {
    this.crossing = new LocalCrossing(crossing);
    this.build(sensors.map((sensor) => [sensor.id, this.placeOf(sensor)]));
  }

  get size(): number {
    return this.vertexOf.size;
  }

  has(id: string): boolean {
    return this.vertexOf.has(id);
  }

  add(sensor: Sensor): void {
    if (this.has(sensor.id)) throw new InputError(`there is already a sensor "${sensor.id}"`);
    this.put(sensor.id, this.placeOf(sensor));
  }

  move(sensor: Sensor): void {
    const point = this.placeOf(sensor);
    if (samePoint(point, this.mesh.points[this.vertex(sensor.id)])) return;
    this.lift(sensor.id);
    this.put(sensor.id, point);
  }

  remove(id: string): void {
    this.lift(id);
    this.vertexOf.delete(id);
  }

  distances(): CoverageDistances {
    if (this.size === 0) return { bestCase: Infinity, worstCase: Infinity };
    const [best, worst] = this.limits();
    return { bestCase: best.radius, worstCase: worst.radius };
  }

  /** As cheap as `distances`. */
  decidedBy(): Coverage["decidedBy"] {
    if (this.size === 0) return null;
    const [bestCase, worstCase] = this.limits().map(({ kind, at, vertices }) => ({
      kind,
      at: this.crossing.toWorld(at),
      sensors: vertices.toSorted((a, b) => a - b).flatMap((vertex) => this.idsAt[vertex]),
    }));
    return { bestCase, worstCase };
  }

  /** Searched for afresh at each call, as is the breach path. */
  supportPath(): CoveragePath | null {
    return this.path(supportPath, this.distances().bestCase);
  }

  breachPath(): CoveragePath | null {
    return this.path(breachPath, this.distances().worstCase);
  }

  coverage(): Coverage {
    return {
      ...this.distances(),
      supportPath: this.supportPath(),
      breachPath: this.breachPath(),
      decidedBy: this.decidedBy(),
    };
  }

  private path(find: typeof supportPath, radius: number): CoveragePath | null {
    if (this.size === 0) return null;
    const { from, to, field } = this.crossing;
    const points = find(this.mesh, from, to, radius, field);
    return { length: pathLength(points), points: points.map((point) => this.crossing.toWorld(point)) };
  }

  private limits(): [best: Limit, worst: Limit] {
    const { mesh, crossing } = this;
    const end = (kind: "from" | "to", vertex: number): Limit => {
      return { kind, radius: distance(crossing[kind], mesh.points[vertex]), at: crossing[kind], vertices: [vertex] };
    };
    const from = end("from", (this.nearFrom = mesh.nearest(crossing.from, this.nearFrom)));
    const to = end("to", (this.nearTo = mesh.nearest(crossing.to, this.nearTo)));
    const support = this.gaps.supportGap(this.nearFrom, this.nearTo);
    const breach = this.gaps.breachGap(this.nearFrom, this.nearTo);
    const farther = to.radius > from.radius ? to : from;
    const nearer = to.radius < from.radius ? to : from;
    return [
      support && support.radius > farther.radius ? { kind: "gap", ...support } : farther,
      breach && breach.radius < nearer.radius ? { kind: "gap", ...breach } : nearer,
    ];
  }

  private vertex(id: string): number {
    const vertex = this.vertexOf.get(id);
    if (vertex === undefined) throw new InputError(`there is no sensor "${id}"`);
    return vertex;
  }

  private placeOf({ id, x, y }: Sensor): Point {
    return this.crossing.toLocal([x, y], `sensor "${id}"`);
  }

  private lift(id: string): void {
    const vertex = this.vertex(id);
    const ids = this.idsAt[vertex];
    ids.splice(ids.indexOf(id), 1);
    if (ids.length === 0) this.mesh.remove(vertex);
  }

  private put(id: string, point: Point): void {
    const { mesh } = this;
    if (!mesh.hasRoomFor(point)) {
      const present = this.idsAt.flatMap((ids, vertex) =>
        ids.map((other): [string, Point] => [other, mesh.points[vertex]]),
      );
      this.build([...present, [id, point]]);
      return;
    }
    const vertex = mesh.insert(point);
    (this.idsAt[vertex] ??= []).push(id);
    this.vertexOf.set(id, vertex);
  }

  private build(sensors: readonly [id: string, point: Point][]): void {
    const { from, to, field, places } = this.crossing;
    const vertexAt = new Map<string, number>();
    const sites: Point[] = [];
    this.idsAt = Array.from({ length: FRAME_CORNERS }, () => []);
    this.vertexOf.clear();
    for (const [id, point] of sensors) {
      if (this.has(id)) throw new InputError(`two sensors have the id "${id}"`);
      const key = String(point);
      const vertex = vertexAt.get(key) ?? FRAME_CORNERS + sites.push(point) - 1;
      vertexAt.set(key, vertex);
      (this.idsAt[vertex] ??= []).push(id);
      this.vertexOf.set(id, vertex);
    }
    this.mesh = new Delaunay(sites, places);
    this.mesh.watcher = this.gaps = field ? new FieldGaps(this.mesh, field) : new PlaneGaps(this.mesh, from, to);
  }
}

/** The exact best-case and worst-case distances of a crossing, a path for each, and what decides them. */
export function assessCoverage(sensors: readonly Sensor[], crossing: Crossing): Coverage {
  return new CoverageMonitor(sensors, crossing).coverage();
}
