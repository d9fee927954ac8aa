// What every solver is asked. `T` is f32 on a node, where floats are slow, and f64 at the base station.
import { Table } from "./memory";

export enum Shape {
  /** Equal spacing on the circle of `radius` about the one vertex. */
  Circle,
  /** Equal spacing along the boundary through the vertices. */
  Polygon,
  /** Equal spacing from the first vertex to the second, with a sensor on each. A lone sensor takes the middle. */
  Segment,
  /** Each vertex within `radius` of a sensor on the line. */
  Points,
}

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

@unmanaged
export class Problem<T> {
  movers: Table<Mover<T>>;
  moverCount: i32;
  vertices: Table<Vertex<T>>;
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
}

/** Known when compiling, so what only the base station needs takes no room in the firmware. */
export function onNode<T>(): bool {
  return sizeof<T>() == 4;
}

/** A few units in the last place, as a share. */
export function roundoff<T>(): T {
  return sizeof<T>() == 4 ? <T>5e-7 : <T>1e-15;
}

export function hypot<T>(dx: T, dy: T): T {
  return sqrt<T>(dx * dx + dy * dy);
}

/** The other side of a right triangle, or 0 if there is none. */
export function leg<T>(hypotenuse: T, side: T): T {
  return side == 0 ? hypotenuse : sqrt<T>(max<T>((hypotenuse - side) * (hypotenuse + side), 0));
}
