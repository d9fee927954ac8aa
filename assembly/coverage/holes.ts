// The exact test of whether a disk, clipped to the field, is covered k times: call `beginTest`, and then `advanceTest`
// until it has a verdict. The disks that it counts on must not change meanwhile.
//
// This is perimeter coverage, after Huang and Tseng. A hole has a border, which is made of the region's rim, the field's
// edges and the circles of the disks. So each of those curves is swept for a stretch in the region that has fewer than
// k disks, and is left as soon as it has none. A bare arc that is only partly in the field ends at a bare stretch of an
// edge, so it is enough to ask whether an arc's middle is in the field.
import { chord, Cut, cutCircle, cutEdgeByRegion, cutLine, locateOnCircle, locateOnEdge, region } from "./curves";
import { Disk, overlaps, setDisk } from "./disks";
import { edgeCount } from "./field";
import { DiskSet, firstDiskOf, withoutFirst } from "./neighbours";
import { bare, beginSweep, coverAll, coverStretch, findBare, passBare } from "./sweep";

export { hole } from "./curves";

/** A cut takes about half a millisecond on a micro:bit. */
const CUTS_IN_SLICE = 8;
const LAST_PLACE: u32 = u32.MAX_VALUE;

export const enum Verdict {
  Pending,
  Covered,
  /** Some point of the field in the region is in fewer than k of the disks. It is in `hole`. */
  Bare,
}

@unmanaged
class Test {
  /** The disks that are counted on and overlap the region. */
  covers: DiskSet;
  /** Those that have yet to cut the curve in hand. */
  cutsLeft: DiskSet;
  /** The curves that have yet to be swept. */
  circlesLeft: DiskSet;
  edgesLeft: i32;
  /** The curve in hand, or null if that is an edge. */
  circle: Disk | null;
}

const test = changetype<Test>(memory.data(offsetof<Test>(), 8));

/** `inRegion` is what the region takes of the curve. */
function beginCurve(circle: Disk | null, inRegion: Cut): void {
  test.circle = circle;
  test.cutsLeft = test.covers;
  if (inRegion == Cut.Part) beginSweep(chord.from, chord.to);
  else beginSweep(0, inRegion == Cut.All ? LAST_PLACE : 0);
}

/** The region to test is all within `marginMm` of the disk. Its rim comes first, since most holes reach it. */
export function beginTest(disk: Disk, marginMm: u32, countedOn: DiskSet): void {
  setDisk(region, disk.xMm, disk.yMm, disk.rangeMm + marginMm);
  test.covers = 0;
  for (let rest = countedOn; rest != 0; rest = withoutFirst(rest)) {
    if (overlaps(firstDiskOf(rest), region)) test.covers |= rest ^ withoutFirst(rest);
  }
  test.circlesLeft = test.covers;
  test.edgesLeft = edgeCount();
  beginCurve(region, Cut.All);
}

export function countsOnAny(disks: DiskSet): bool {
  return (test.covers & disks) != 0;
}

/** False if none is left. */
function beginNextCurve(): bool {
  if (test.edgesLeft > 0) {
    test.edgesLeft--;
    beginCurve(null, cutEdgeByRegion(test.edgesLeft));
    return true;
  }
  if (test.circlesLeft == 0) return false;
  const circle = firstDiskOf(test.circlesLeft);
  test.circlesLeft = withoutFirst(test.circlesLeft);
  beginCurve(circle, cutCircle(circle, region));
  return true;
}

function cutByNextDisk(): void {
  const disk = firstDiskOf(test.cutsLeft);
  test.cutsLeft = withoutFirst(test.cutsLeft);
  const circle = test.circle;
  const cut = circle ? cutCircle(circle, disk) : cutLine(disk);
  if (cut == Cut.All) coverAll();
  if (cut == Cut.Part) coverStretch(chord);
}

/** Of a stretch that all the disks have left bare. */
function judgeBare(): Verdict {
  const middle = bare.from + (bare.to - bare.from) / 2;
  const circle = test.circle;
  passBare();
  if (circle) return locateOnCircle(circle, middle) ? Verdict.Bare : Verdict.Pending;
  locateOnEdge(middle);
  return Verdict.Bare;
}

/** Does one slice of the test. Judging a stretch goes round the whole field, so it ends the slice. */
export function advanceTest(): Verdict {
  for (let i = 0; i < CUTS_IN_SLICE; i++) {
    if (!findBare()) {
      if (!beginNextCurve()) return Verdict.Covered;
    } else if (test.cutsLeft != 0) {
      cutByNextDisk();
    } else {
      return judgeBare();
    }
  }
  return Verdict.Pending;
}
