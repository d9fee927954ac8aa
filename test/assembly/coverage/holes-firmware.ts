// AssemblyScript: the node's test for holes, with the exports that a firmware must have.
import { ownDisk, setDisk as placeDisk } from "../../../assembly/coverage/disks";
import { coverage, startOf } from "../../../assembly/coverage/field";
import { advanceTest, beginTest, hole, Verdict } from "../../../assembly/coverage/holes";
import { neighbourAt, neighbourhood, setOf } from "../../../assembly/coverage/neighbours";

export function picket_data_end(): usize {
  return __heap_base;
}

export function reset(k: i32): void {
  coverage.k = <u16>k;
  coverage.corners = 0;
  neighbourhood.onDuty = 0;
}

export function addCorner(xMm: i32, yMm: i32): void {
  const corner = startOf(coverage.corners);
  corner.xMm = xMm;
  corner.yMm = yMm;
  coverage.corners++;
}

/** Disk 0 is the node's own. */
export function setDisk(index: i32, xMm: i32, yMm: i32, rangeMm: u32): void {
  if (index == 0) {
    placeDisk(ownDisk, xMm, yMm, rangeMm);
    return;
  }
  placeDisk(neighbourAt(index - 1), xMm, yMm, rangeMm);
  neighbourhood.onDuty |= setOf(index - 1);
}

export function hasHole(): bool {
  beginTest(ownDisk, 0, neighbourhood.onDuty);
  let verdict = Verdict.Pending;
  while (verdict == Verdict.Pending) verdict = advanceTest();
  return verdict == Verdict.Bare;
}

export function holeAt(axis: i32): i32 {
  return axis == 0 ? hole.xMm : hole.yMm;
}
