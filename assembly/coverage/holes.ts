// The exact test of whether a disk, clipped to the field, is covered k times.
//
// The circles and the field's edges cut the plane into faces, each covered evenly. A face starts, on its left, where
// two curves meet or where a circle begins, and its floor there is one of those curves. So it is enough to probe just
// above each curve, a short step to the right of each such place. No case is special: a probe is an honest test of one
// point, so a needless one does no harm, and a root that does not exist is a NaN, which lies in no disk.
import { copyBytes } from "../kernel/bytes";
import { CoverageSetting, HoleReport } from "../records/coverage";
import { Disk, DISK_BYTES, diskAt, DiskFlag, DISKS, DISKS_END, gapMm, OWN_DISK, SHAPE_BYTES } from "./disks";

export const MAX_CORNERS = 24;
/** As shares of the range. A hole narrower than the step, 0.6 mm in 10 m, can be missed. */
const STEP: f64 = 1.0 / 16384;
const LIFT: f64 = STEP * STEP * 0.004;

export const SETTING_BYTES: i32 = <i32>offsetof<CoverageSetting>() + MAX_CORNERS * 8;
const SETTING: usize = memory.data(SETTING_BYTES);
const CORNERS: usize = SETTING + offsetof<CoverageSetting>();
export const coverage = changetype<CoverageSetting>(SETTING);

/** Where the last test found too little cover. */
export const hole = changetype<HoleReport>(memory.data(offsetof<HoleReport>()));
const region = changetype<Disk>(DISKS);

// Disks and corners both start with x and y. Measuring from the region's centre keeps the digits.
function xOf(at: usize): f64 {
  return <f64>(load<i32>(at) - region.xMm);
}

function yOf(at: usize): f64 {
  return <f64>(load<i32>(at, 4) - region.yMm);
}

function rangeOf(at: usize): f64 {
  return <f64>diskAt(at).rangeMm;
}

/** The power of a point with respect to a circle: negative inside it. */
function powerOf(at: usize, x: f64, y: f64): f64 {
  x -= xOf(at);
  y -= yOf(at);
  const range = rangeOf(at);
  return x * x + y * y - range * range;
}

function cornersEnd(): usize {
  return CORNERS + min<u32>(coverage.corners, MAX_CORNERS) * 8;
}

function nextCorner(at: usize): usize {
  return at + 8 == cornersEnd() ? CORNERS : at + 8;
}

/** The height at `x` of the line from a corner to the next. */
function edgeAt(corner: usize, x: f64): f64 {
  const next = nextCorner(corner);
  return yOf(corner) + ((yOf(next) - yOf(corner)) * (x - xOf(corner))) / (xOf(next) - xOf(corner));
}

function holeAbove(x: f64, y: f64): bool {
  y += rangeOf(DISKS) * LIFT;
  if (!(powerOf(DISKS, x, y) < 0)) return false;
  let wanted: i32 = coverage.k;
  for (let at = OWN_DISK; at < DISKS_END; at += DISK_BYTES) {
    if (diskAt(at).flags & DiskFlag.Near && powerOf(at, x, y) < 0 && --wanted == 0) return false;
  }
  let winding = <i32>(coverage.corners == 0);
  for (let at = CORNERS; at < cornersEnd(); at += 8) {
    if (edgeAt(at, x) < y) winding += <i32>(xOf(at) > x) - <i32>(xOf(nextCorner(at)) > x);
  }
  // Through 64 bits, which cannot trap whatever range a neighbour claims.
  hole.xMm = region.xMm + <i32>(<i64>x);
  hole.yMm = region.yMm + <i32>(<i64>y);
  return winding != 0;
}

/** Probes above both halves of a circle, and above an edge unless `corner` is 0, a step to the right of `x`. */
function holeAfter(x: f64, circle: usize, corner: usize): bool {
  x += rangeOf(DISKS) * STEP;
  const y = yOf(circle);
  const half = sqrt(-powerOf(circle, x, y));
  return holeAbove(x, y + half) || holeAbove(x, y - half) || (corner != 0 && holeAbove(x, edgeAt(corner, x)));
}

/** Probes where a circle meets the line of points p with (a, b)·(p − centre) = c. */
function holeAtCut(circle: usize, corner: usize, a: f64, b: f64, c: f64): bool {
  const norm = a * a + b * b;
  const range = rangeOf(circle);
  const middle = xOf(circle) + (a * c) / norm;
  const half = (b * sqrt(range * range * norm - c * c)) / norm;
  return holeAfter(middle - half, circle, corner) || holeAfter(middle + half, circle, corner);
}

/** Whether some point of the field within `marginMm` of `disk` is in fewer than k of the disks that have `flag`. */
export function findHole(disk: usize, marginMm: u32, flag: DiskFlag): bool {
  copyBytes(DISKS, disk, SHAPE_BYTES);
  region.rangeMm += marginMm;
  region.flags = <u8>flag;
  for (let at = DISKS; at < DISKS_END; at += DISK_BYTES) {
    const other = diskAt(at);
    other.flags &= ~(<u8>DiskFlag.Near);
    if (other.flags & flag && gapMm(other, region) < 0) other.flags |= <u8>DiskFlag.Near;
  }
  for (let circle = DISKS; circle < DISKS_END; circle += DISK_BYTES) {
    if (!(diskAt(circle).flags & DiskFlag.Near)) continue;
    const x = xOf(circle);
    const y = yOf(circle);
    const range = rangeOf(circle);
    if (holeAfter(x - range, circle, 0)) return true;
    for (let other = DISKS; other < DISKS_END; other += DISK_BYTES) {
      if (!(diskAt(other).flags & DiskFlag.Near)) continue;
      if (holeAtCut(circle, 0, xOf(other) - x, yOf(other) - y, (powerOf(other, x, y) + range * range) / 2)) return true;
    }
    for (let at = CORNERS; at < cornersEnd(); at += 8) {
      const a = yOf(nextCorner(at)) - yOf(at);
      const b = xOf(at) - xOf(nextCorner(at));
      if (holeAtCut(circle, at, a, b, a * (xOf(at) - x) + b * (yOf(at) - y))) return true;
      if (circle == DISKS && holeAfter(min(xOf(at), xOf(nextCorner(at))), circle, at)) return true;
    }
  }
  return false;
}
