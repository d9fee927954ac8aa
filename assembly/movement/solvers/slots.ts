// Equally spaced places on a barrier, which slide along it together, and what it costs to drive to them.
import { Table } from "./memory";
import { hypot, Mover, Problem, Shape } from "./problem";

@unmanaged
export class Slot<T> {
  x: T;
  y: T;
  /** The tangent, as long as the slide that `place` was given. */
  dx: T;
  dy: T;
  /** How far the slot can stray from its tangent within that slide. */
  stray: T;
}

/**
 * A distance is at least its projection on a fixed direction, and that is linear in the slide but for `stray`.
 * So these bounds on a cost are tight to second order.
 */
export enum Estimate {
  Exact,
  /** The linear bound at the backward end of the slide. */
  Backward,
  Forward,
  /** The lesser of the two, which holds all through the slide. */
  Least,
}

/** Sets a slot's tangent to the unit vector at `angle`, in 0..2π: Taylor's series for an eighth, doubled thrice. */
function aim<T>(slot: Slot<T>, angle: T): void {
  const eighth = angle * <T>0.125;
  let x: T = 1;
  let y: T = 0;
  for (let k = sizeof<T>() == 4 ? 9 : 18; k > 0; k--) {
    const factor = eighth / <T>k;
    const turned = x * factor;
    x = <T>1 - y * factor;
    y = turned;
  }
  for (let i = 0; i < 3; i++) {
    const doubled = (x + x) * y;
    x = x * x - y * y;
    y = doubled;
  }
  const length = hypot<T>(x, y);
  slot.dx = x / length;
  slot.dy = y / length;
}

@unmanaged
export class Slots<T> {
  problem: Problem<T>;
  movers: Table<Mover<T>>;
  table: Table<Slot<T>>;
  count: i32;
  /** Once round the barrier; for a segment, there and back. */
  length: T;
  spacing: T;
  /** A move that costs more is forbidden. */
  cap: T;
  estimate: Estimate;
  /** The edge last measured. */
  edgeDx: T;
  edgeDy: T;

  init(problem: Problem<T>, table: usize, count: i32): void {
    this.problem = problem;
    this.movers = problem.movers;
    this.table = changetype<Table<Slot<T>>>(table);
    this.count = count;
    this.cap = <T>Infinity;
    this.estimate = Estimate.Exact;
    let length: T = 0;
    for (let edge = 0; edge < problem.vertexCount; edge++) length += this.measure(edge);
    if (problem.shape == Shape.Circle) length = problem.radius * <T>6.283185307179586;
    this.length = length;
    this.spacing = length / <T>(problem.shape == Shape.Segment ? max(2 * count - 2, 2) : count);
  }

  measure(edge: i32): T {
    const vertices = this.problem.vertices;
    const end = vertices.at(edge + 1 == this.problem.vertexCount ? 0 : edge + 1);
    this.edgeDx = end.x - vertices.at(edge).x;
    this.edgeDy = end.y - vertices.at(edge).y;
    return hypot<T>(this.edgeDx, this.edgeDy);
  }

  /** Puts the first slot `offset` along the barrier, and prepares bounds for a `slide` either way. */
  place(offset: T, slide: T): void {
    if (this.problem.shape == Shape.Circle) this.placeOnCircle(offset, slide);
    else if (this.problem.shape == Shape.Polygon) this.placeOnEdges(offset, slide);
    else this.placeOnEdges(this.count == 1 ? this.spacing * <T>0.5 : 0, 0);
  }

  private placeOnCircle(offset: T, slide: T): void {
    const radius = this.problem.radius;
    const centre = this.problem.vertices.at(0);
    const first = this.table.at(0);
    aim<T>(first, this.spacing / radius);
    const cos = first.dx;
    const sin = first.dy;
    aim<T>(first, offset / radius);
    let x = first.dx;
    let y = first.dy;
    const stray = (slide * slide) / (radius + radius);
    for (let i = 0; i < this.count; i++) {
      const slot = this.table.at(i);
      slot.x = centre.x + x * radius;
      slot.y = centre.y + y * radius;
      slot.dx = -y * slide;
      slot.dy = x * slide;
      slot.stray = stray;
      const turned = x * sin + y * cos;
      x = x * cos - y * sin;
      y = turned;
    }
  }

  private placeOnEdges(along: T, slide: T): void {
    for (let i = 0, edge = 0; i < this.count;) {
      const length = this.measure(edge);
      const start = this.problem.vertices.at(edge);
      for (; i < this.count && along < length; along += this.spacing) {
        const slot = this.table.at(i++);
        const x = this.edgeDx / length;
        const y = this.edgeDy / length;
        slot.x = start.x + x * along;
        slot.y = start.y + y * along;
        slot.dx = x * slide;
        slot.dy = y * slide;
        // Past a corner the boundary may turn right back.
        slot.stray = max<T>(slide - min<T>(along, length - along), 0) * <T>2;
      }
      along -= length;
      if (++edge == this.problem.vertexCount) edge = 0;
    }
  }

  cost(slotIndex: i32, moverIndex: i32): T {
    const slot = this.table.at(slotIndex);
    const mover = this.movers.at(moverIndex);
    const dx = slot.x - mover.x;
    const dy = slot.y - mover.y;
    let distance = sqrt<T>(dx * dx + dy * dy);
    const estimate = this.estimate;
    if (estimate != Estimate.Exact) {
      const gain: T = distance > 0 ? (dx * slot.dx + dy * slot.dy) / distance : 0;
      distance -=
        slot.stray + (estimate == Estimate.Least ? abs<T>(gain) : estimate == Estimate.Forward ? -gain : gain);
    }
    const cost = distance * mover.weight;
    return cost > this.cap ? <T>Infinity : cost;
  }
}
