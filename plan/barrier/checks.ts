import { Failure, InputError } from "../../base/errors.js";
import type { Point, Sensor } from "../../base/model.js";
import { requireSimplePolygon } from "../../base/polygon.js";
import type { Barrier, BarrierOptions, Line } from "./types.js";

/** Beyond these, squares and products would overflow or lose every digit. */
const LARGEST = 1e12;
export const SMALLEST = 1e-9;

export const brief = (value: number): number => Number(value.toPrecision(6));

/** Rounded up, so that a range typed back as it was printed is enough. */
export function briefRange(metres: number): number {
  const near = brief(metres);
  return near >= metres * (1 - 1e-13) ? near : brief(near + 10 ** (Math.floor(Math.log10(near)) - 5));
}

export const pointText = (point: Point): string => point.map((value) => Number(value.toPrecision(10))).join(",");

export function lengthOf([x1, y1, x2, y2]: Line): number {
  return Math.hypot(x2 - x1, y2 - y1);
}

const isCoordinate = (value: number): boolean => Math.abs(value) <= LARGEST;
const isSize = (value: number): boolean => value >= SMALLEST && value <= LARGEST;

function requireCoordinates(name: string, values: readonly number[]): void {
  if (!values.every(isCoordinate)) throw new InputError(`${name}: coordinates must be numbers within ±1e12`);
}

function requireSize(name: string, value: number): void {
  if (!isSize(value)) throw new InputError(`${name} must be above 0 (from 1e-9 to 1e12), and is ${value}`);
}

function requireLine(name: string, line: Line): void {
  requireCoordinates(name, line);
  if (lengthOf(line) < SMALLEST) throw new InputError(`${name}: its two ends must be different places`);
}

export function checkSensors(sensors: readonly Sensor[], source = "sensors"): void {
  if (sensors.length === 0) throw new InputError(`${source}: there are no nodes`);
  for (const { id, x, y, weight = 1 } of sensors) {
    if (isCoordinate(x) && isCoordinate(y) && isSize(weight)) continue;
    requireCoordinates(`${source}: node ${id}`, [x, y]);
    requireSize(`${source}: node ${id}: the weight`, weight);
  }
}

export function checkBarrier(barrier: Barrier, options: BarrierOptions): void {
  if ("circle" in barrier) {
    requireCoordinates("circle", barrier.circle.slice(0, 2));
    requireSize("circle: the radius", barrier.circle[2]);
  } else if ("polygon" in barrier) {
    requireCoordinates("polygon", barrier.polygon.flat());
    requireSimplePolygon(barrier.polygon, "polygon", options.describePoint);
  } else if ("segment" in barrier) requireLine("segment", barrier.segment);
  else {
    const bad = barrier.points.findIndex(([x, y]) => !isCoordinate(x) || !isCoordinate(y));
    if (bad >= 0) requireCoordinates(`point ${bad + 1}`, barrier.points[bad]);
    if (barrier.line) requireLine("line", barrier.line);
  }
}

export function checkOptions(barrier: Barrier, options: BarrierOptions): void {
  const { minimize, epsilon, range, along, approximate, leaveUnneeded } = options;
  if (epsilon !== undefined) requireSize("epsilon", epsilon);
  if (range !== undefined) requireSize("the range", range);
  const conflicts: [boolean | undefined, string][] = [
    ["points" in barrier && range === undefined, "barrier points need a sensing range"],
    ["points" in barrier && minimize === "sum", "barrier points are planned for the dearest move only, not the sum"],
    [along && !("circle" in barrier), `driving along the ${along} needs a circle`],
    [leaveUnneeded && range === undefined, "leaving unneeded nodes needs a sensing range, to tell how many are needed"],
    [approximate && !("circle" in barrier), "the approximation needs a circle"],
    [approximate && minimize === "max", "the approximation is of the sum, not of the dearest move"],
    [approximate && (!!along || leaveUnneeded), "the approximation moves every node, straight from anywhere"],
  ];
  const conflict = conflicts.find(([applies]) => applies);
  if (conflict) throw new InputError(conflict[1]);
}

export function requireEnough(sensors: number, sensorsNeeded: number, range: number, closingRange?: number): void {
  const missing = sensorsNeeded - sensors;
  if (missing <= 0) return;
  const otherwise = closingRange === undefined ? "" : `, or a range of ${briefRange(closingRange)} m`;
  throw new Failure(
    `too few sensors: at a range of ${range} m the barrier needs ${sensorsNeeded} and has ${sensors}, ` +
      `so ${missing} more ${missing === 1 ? "is" : "are"} needed${otherwise}`,
    { sensorsNeeded, missing, closingRange },
  );
}
