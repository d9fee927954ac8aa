// The coverage setting: k, and the corners of the field that is to be covered.
import { isSetting } from "../kernel/event";
import { readData } from "../kernel/kernel";
import { entryAt } from "../kernel/table";
import { COVERAGE_SETTING, CoverageSetting } from "../records/coverage";
import { Point } from "./disks";

const MAX_CORNERS = 24;
const SETTING_BYTES: i32 = <i32>(offsetof<CoverageSetting>() + MAX_CORNERS * offsetof<Point>());

const setting: usize = memory.data(SETTING_BYTES, 4);
/** They are the setting's tail. */
const corners: usize = setting + offsetof<CoverageSetting>();
export const coverage = changetype<CoverageSetting>(setting);

export function readCoverageSetting(): void {
  if (isSetting(COVERAGE_SETTING)) readData(setting, SETTING_BYTES);
}

/** A field without corners is the whole plane. */
export function fieldIsBounded(): bool {
  return coverage.corners != 0;
}

/** Edge i runs from corner i to the next. */
export function edgeCount(): i32 {
  return min<i32>(coverage.corners, MAX_CORNERS);
}

export function startOf(edge: i32): Point {
  return entryAt<Point>(corners, MAX_CORNERS, edge);
}

export function endOf(edge: i32): Point {
  return startOf(edge + 1 == edgeCount() ? 0 : edge + 1);
}

/**
 * How far a point is to the left of an edge, times the edge's length. It is worked out in integers, since floats
 * would lose the millimetres beside an edge whose corners are far away.
 */
export function leftOf(edge: i32, point: Point): f32 {
  const start = startOf(edge);
  const end = endOf(edge);
  const dx = <i64>(end.xMm - start.xMm);
  const dy = <i64>(end.yMm - start.yMm);
  return <f32>(dx * <i64>(point.yMm - start.yMm) - dy * <i64>(point.xMm - start.xMm));
}

/** Of the point at an offset from `origin`. By the winding number, counted over the edges that pass below it. */
export function isInField(origin: Point, xMm: f32, yMm: f32): bool {
  let winding = 0;
  for (let edge = 0; edge < edgeCount(); edge++) {
    const start = startOf(edge);
    const end = endOf(edge);
    const runsRight = <f32>(end.xMm - origin.xMm) > xMm;
    const runsLeft = <f32>(start.xMm - origin.xMm) > xMm;
    if (runsRight == runsLeft) continue;
    const left = leftOf(edge, origin) + <f32>(end.xMm - start.xMm) * yMm - <f32>(end.yMm - start.yMm) * xMm;
    const passesBelow = left > 0 == runsRight;
    if (passesBelow) winding += runsRight ? 1 : -1;
  }
  return winding != 0 || !fieldIsBounded();
}
