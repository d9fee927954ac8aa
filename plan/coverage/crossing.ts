import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/model.js";
import { containsPoint, requireSimplePolygon, selfCrossing } from "../../base/polygon.js";
import { counterclockwise, Field } from "./field.js";
import { boxAround, distanceToSegment, longerSide } from "./geometry.js";

/** The question that coverage distances answer: paths run between two points, and stay in the field if there is one. */
export interface Crossing {
  from: Point;
  to: Point;
  /** A simple polygon, convex or not. Its boundary counts as inside. Sensors outside it still sense. */
  field?: readonly Point[];
}

/** Between these sizes the exact predicates neither overflow nor underflow. */
const LARGEST_METRES = 1e15;
const SMALLEST_METRES = 1e-30;
/** An end that misses the field by this share of the field's size was meant to be on its boundary. */
const ON_BOUNDARY = 1e-9;

export class OutsideField extends InputError {
  constructor(
    readonly end: "from" | "to",
    readonly metres: number,
  ) {
    super(`${end}: the point is ${metres} m outside the field`);
  }
}

/** A checked crossing, moved close to the origin so that map coordinates do not use up the digits. */
export class LocalCrossing {
  readonly from: Point;
  readonly to: Point;
  readonly field?: Field;
  /** The ends and the field's corners. */
  readonly places: Point[];
  private readonly origin: Point;

  constructor({ from, to, field }: Crossing) {
    if (field) requireSimplePolygon(field, "field");
    const size = longerSide(boxAround([from, to, ...(field ?? [])]));
    // This far out, subtracting `from` is exact for the other end and for the field.
    this.origin = from.map((value) => (Math.abs(value) > 4 * size ? value : 0)) as Point;
    this.from = this.toLocal(from, "from");
    this.to = this.toLocal(to, "to");
    this.places = [this.from, this.to];
    if (!field) return;
    const corners = counterclockwise(field.map((corner) => this.toLocal(corner, "field")));
    const ring = reaching(reaching(corners, this.from, "from"), this.to, "to");
    this.field = new Field(ring, this.from, this.to);
    this.places = [this.from, this.to, ...ring];
  }

  toLocal(point: Point, name: string): Point {
    if (!(Math.abs(point[0]) <= LARGEST_METRES && Math.abs(point[1]) <= LARGEST_METRES)) {
      throw new InputError(`${name}: ${point.join(",")} is not a position within 1e15 m of the origin`);
    }
    const [x, y] = [point[0] - this.origin[0], point[1] - this.origin[1]];
    return [Math.abs(x) < SMALLEST_METRES ? 0 : x, Math.abs(y) < SMALLEST_METRES ? 0 : y];
  }

  toWorld([x, y]: Point): Point {
    return [x + this.origin[0], y + this.origin[1]];
  }
}

/** The ring, bent out to an end that only rounding has put outside it. */
function reaching(ring: Point[], end: Point, name: "from" | "to"): Point[] {
  if (containsPoint(ring, end)) return ring;
  const misses = ring.map((corner, i) => distanceToSegment(corner, ring[(i + 1) % ring.length], end));
  const side = misses.reduce((best, miss, i) => (miss < misses[best] ? i : best), 0);
  const bent = ring.toSpliced(side + 1, 0, end);
  if (misses[side] <= ON_BOUNDARY * longerSide(boxAround(ring)) && !selfCrossing(bent)) return bent;
  throw new OutsideField(name, Number(misses[side].toPrecision(4)));
}
