// What every solver is asked. `T` is f32 on a node, where floats are slow, and f64 at the base station.
import { Shape } from "../../records/movement";
import { Table } from "./memory";

@unmanaged
export class Vertex<T> {
  x: T;
  y: T;
}

@unmanaged
export class Mover<T> {
  x: T;
  y: T;
  /** Above 0. A move costs its length times this. */
  weight: T;
}

/**
 * What the movers are to do depends on the shape:
 * - Circle: stand equally spaced on the circle of `radius` about the one vertex.
 * - Polygon: stand equally spaced along the boundary through the vertices.
 * - Segment: stand equally spaced from the first vertex to the second, with one on each. A lone mover takes the middle.
 * - Points: stand on the line, so that each vertex is within `radius` of one of them.
 */
@unmanaged
export class Problem<T> {
  movers: Table<Mover<T>>;
  moverCount: i32;
  vertices: Table<Vertex<T>>;
  // From here on, a node's problem is laid out as `BarrierSetting`.
  vertexCount: i32;
  radius: T;
  /** The cost may exceed the optimum by this share. Segments and points are solved exactly. */
  epsilon: T;
  /** The line of `Shape.Points`: a place on it, and its unit direction. The x axis is 0, 0, 1, 0. */
  lineX: T;
  lineY: T;
  lineDx: T;
  lineDy: T;
  shape: Shape;
  /** Otherwise the dearest move is minimised, as it always is for `Shape.Points`. */
  minimizeSum: bool;

  /** An edge runs from the vertex with its index to the next, and the last one back to the first. */
  nextVertex(index: i32): i32 {
    return index + 1 == this.vertexCount ? 0 : index + 1;
  }

  edgeDx(edge: i32): T {
    return this.vertices.at(this.nextVertex(edge)).x - this.vertices.at(edge).x;
  }

  edgeDy(edge: i32): T {
    return this.vertices.at(this.nextVertex(edge)).y - this.vertices.at(edge).y;
  }

  edgeLength(edge: i32): T {
    return hypot<T>(this.edgeDx(edge), this.edgeDy(edge));
  }

  perimeter(): T {
    let length: T = 0;
    for (let edge = 0; edge < this.vertexCount; edge++) length += this.edgeLength(edge);
    return length;
  }
}

/** Known when compiling, so what only the base station needs takes no room in the firmware. */
export function onNode<T>(): bool {
  return sizeof<T>() == sizeof<f32>();
}

/** A few units in the last place, as a share. */
export function roundoff<T>(): T {
  return onNode<T>() ? <T>5e-7 : <T>1e-15;
}

export function hypot<T>(dx: T, dy: T): T {
  return sqrt<T>(dx * dx + dy * dy);
}

/** The other side of a right triangle, or 0 if there is none. */
export function leg<T>(hypotenuse: T, side: T): T {
  return side == 0 ? hypotenuse : sqrt<T>(max<T>((hypotenuse - side) * (hypotenuse + side), 0));
}
