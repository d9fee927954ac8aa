// The sensing disks that this node knows of: its own, and those of neighbours on duty.

export const MAX_NEIGHBOURS = 32;

/** Free when `flags` is 0. */
@unmanaged
export class Disk {
  xMm: i32;
  yMm: i32;
  rangeMm: u32;
  expiresUs: u32;
  address: u16;
  charge: u8;
  /** DiskFlags. */
  flags: u8;
}

export const enum DiskFlag {
  Known = 1,
  /** Known to have been on duty after this node last resigned. */
  Confirmed = 2,
  /** Stays on duty in a change that is being tried out. */
  Staying = 4,
  /** Takes part in the test under way. */
  Near = 8,
}

export const DISK_BYTES: i32 = offsetof<Disk>();
/** The disk under test, then this node's, then the neighbours'. */
export const DISKS: usize = memory.data((MAX_NEIGHBOURS + 2) * DISK_BYTES);
export const OWN_DISK: usize = DISKS + DISK_BYTES;
export const NEIGHBOURS: usize = OWN_DISK + DISK_BYTES;
export const DISKS_END: usize = NEIGHBOURS + MAX_NEIGHBOURS * DISK_BYTES;
/** The place and the range, with which a beacon starts too. */
export const SHAPE_BYTES = 12;

export function diskAt(at: usize): Disk {
  return changetype<Disk>(at);
}

/** The distance between two disks' rims, which is negative if they overlap. */
export function gapMm(a: Disk, b: Disk): f64 {
  const dx = <f64>(a.xMm - b.xMm);
  const dy = <f64>(a.yMm - b.yMm);
  return sqrt(dx * dx + dy * dy) - <f64>(a.rangeMm + b.rangeMm);
}
