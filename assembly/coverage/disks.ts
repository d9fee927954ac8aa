@unmanaged
export class Point {
  xMm: i32;
  yMm: i32;
}

/** What a node senses. */
@unmanaged
export class Disk extends Point {
  rangeMm: u32;
}

export const ownDisk = changetype<Disk>(memory.data(offsetof<Disk>(), 4));

export function setDisk(disk: Disk, xMm: i32, yMm: i32, rangeMm: u32): void {
  disk.xMm = xMm;
  disk.yMm = yMm;
  disk.rangeMm = rangeMm;
}

export function isAt(point: Point, xMm: i32, yMm: i32): bool {
  return point.xMm == xMm && point.yMm == yMm;
}

function squaredDistance(a: Point, b: Point): u64 {
  const dx = <i64>(a.xMm - b.xMm);
  const dy = <i64>(a.yMm - b.yMm);
  return dx * dx + dy * dy;
}

export function distanceMm(a: Point, b: Point): f32 {
  return sqrt(<f32>squaredDistance(a, b));
}

export function overlaps(a: Disk, b: Disk): bool {
  const reachMm = <u64>(a.rangeMm + b.rangeMm);
  return squaredDistance(a, b) < reachMm * reachMm;
}
