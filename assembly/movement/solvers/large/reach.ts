// The arcs of a barrier that each mover can reach within a cost. Places are counted in spacings, so that slot j
// is at j + slide, with the slide in [0, 1), and an arc holds a run of consecutive slots.
import { behind, List, Table } from "../memory";
import { hypot, leg, Mover, Problem, Shape } from "../problem";
import { Slots } from "../slots";

@unmanaged
export class Arc {
  from: f64;
  to: f64;

  /** The slide at which one more slot enters at `from`. Ends are compared by their fractions, which are exact. */
  get entry(): f64 {
    return this.from - floor(this.from);
  }

  firstSlot(slide: f64): i32 {
    return <i32>floor(this.from) + <i32>(this.entry > slide);
  }

  lastSlot(slide: f64): i32 {
    return <i32>floor(this.to) - <i32>(this.to - floor(this.to) < slide);
  }
}

@unmanaged
class Edge {
  /** The unit direction. */
  dx: f64;
  dy: f64;
  length: f64;
}

export function wrap(slot: i32, count: i32): i32 {
  const rest = slot % count;
  return rest < 0 ? rest + count : rest;
}

/** In -π..π about the circle's centre. */
export function bearing(problem: Problem<f64>, moverIndex: i32): f64 {
  const mover = problem.movers.at(moverIndex);
  return Math.atan2(mover.y - problem.vertices.at(0).y, mover.x - problem.vertices.at(0).x);
}

/** A mover has at most one arc on each edge. */
export function reachBytes(problem: Problem<f64>, arcCapacity: i32): usize {
  const arcs = behind<Edge>(offsetof<Reach>(), problem.vertexCount);
  return behind<Arc>(arcs, arcCapacity) + 12 * <usize>(problem.moverCount + 1);
}

@unmanaged
export class Reach {
  slots: Slots<f64>;
  edges: Table<Edge>;
  arcs: Table<Arc>;
  bearings: List<f64>;
  /** Mover i has the arcs from `firstArc[i]` up to `firstArc[i + 1]`. */
  firstArc: List<i32>;
  arcCount: i32;
  arcCapacity: i32;
  /** Movers keep to the circle's rim. */
  alongArc: i32;
  /** On a circle, no mover goes further round than this angle. */
  widestTurn: f64;

  begin(slots: Slots<f64>, arcCapacity: i32, alongArc: bool): void {
    const problem = slots.problem;
    const edges = behind<Reach>(changetype<usize>(this));
    const arcs = behind<Edge>(edges, problem.vertexCount);
    const bearings = behind<Arc>(arcs, arcCapacity);
    this.slots = slots;
    this.edges = changetype<Table<Edge>>(edges);
    this.arcs = changetype<Table<Arc>>(arcs);
    this.bearings = changetype<List<f64>>(bearings);
    this.firstArc = changetype<List<i32>>(bearings + 8 * <usize>problem.moverCount);
    this.arcCapacity = arcCapacity;
    this.alongArc = <i32>alongArc;
    this.widestTurn = Math.PI;
    for (let i = 0; i < problem.moverCount; i++) this.bearings.set(i, bearing(problem, i));
    for (let e = 0; e < problem.vertexCount; e++) {
      const edge = this.edges.at(e);
      edge.length = slots.measure(e);
      edge.dx = slots.edgeDx / edge.length;
      edge.dy = slots.edgeDy / edge.length;
    }
  }

  /** False if the arcs do not fit. */
  within(limit: f64): bool {
    const problem = this.slots.problem;
    this.arcCount = 0;
    for (let i = 0; i < problem.moverCount; i++) {
      if (this.arcCount + problem.vertexCount > this.arcCapacity) return false;
      const mover = problem.movers.at(i);
      this.firstArc.set(i, this.arcCount);
      if (problem.shape == Shape.Circle) this.onCircle(mover, this.bearings.get(i), limit / mover.weight);
      else this.onEdges(mover, limit / mover.weight);
    }
    this.firstArc.set(problem.moverCount, this.arcCount);
    return true;
  }

  private add(from: f64, to: f64): void {
    const arc = this.arcs.at(this.arcCount++);
    arc.from = from;
    arc.to = to;
  }

  private onCircle(mover: Mover<f64>, angle: f64, drive: f64): void {
    const radius = this.slots.problem.radius;
    let half = min(drive / radius, Math.PI);
    if (!this.alongArc) {
      const centre = this.slots.problem.vertices.at(0);
      const out = hypot<f64>(mover.x - centre.x, mover.y - centre.y);
      if (drive < abs(radius - out)) return;
      // The half-angle form of the law of cosines keeps its digits when the arc is short.
      const chord = leg<f64>(drive, abs(radius - out));
      const widest = 2 * sqrt(radius * out);
      half = chord >= widest ? Math.PI : 2 * Math.asin(chord / widest);
    }
    half = min(half, this.widestTurn);
    const scale = radius / this.slots.spacing;
    this.add((angle - half) * scale, (angle + half) * scale);
  }

  private onEdges(mover: Mover<f64>, drive: f64): void {
    const problem = this.slots.problem;
    const spacing = this.slots.spacing;
    const own = this.arcCount;
    const edgeCount = problem.shape == Shape.Segment ? 1 : problem.vertexCount;
    let start = 0.0;
    for (let e = 0; e < edgeCount; start += this.edges.at(e++).length) {
      const edge = this.edges.at(e);
      const x = mover.x - problem.vertices.at(e).x;
      const y = mover.y - problem.vertices.at(e).y;
      const across = abs(y * edge.dx - x * edge.dy);
      // An edge of no length has no direction, and fails here too.
      if (!(across <= drive)) continue;
      const along = x * edge.dx + y * edge.dy;
      const half = leg<f64>(drive, across);
      if (along + half < 0 || along - half > edge.length) continue;
      const from = (start + max(along - half, 0)) / spacing;
      let to = (start + min(along + half, edge.length)) / spacing;
      // Rounding must not put a segment's last slot beyond its end.
      if (edgeCount == 1 && along + half >= edge.length) to = <f64>(this.slots.count - 1);
      if (this.arcCount > own && this.arcs.at(this.arcCount - 1).to == from) this.arcs.at(this.arcCount - 1).to = to;
      else this.add(from, to);
    }
  }
}
