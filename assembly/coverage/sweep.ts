// Counts how many disks cover each part of one curve. A place on the curve is a u32 that wraps, as an angle does.
import { coverage } from "./field";
import { MAX_NEIGHBOURS } from "./neighbours";

/** The places from one up to another, through the wrap if need be. */
@unmanaged
export class Stretch {
  from: u32;
  to: u32;
}

/** A mark is a place, counted from the start of the sweep. Its lowest bit says whether a disk begins or ends there. */
const BEGINS: u32 = 0;
const ENDS: u32 = 1;
/** Two for each neighbour's disk, and for this node's. */
const MAX_MARKS = 2 * (MAX_NEIGHBOURS + 1);

@unmanaged
class Sweep {
  start: u32;
  length: u32;
  /** From the start to the end of the last bare stretch that was passed over. */
  passed: u32;
  /** Disks that cover the start. */
  startDepth: i32;
  markCount: i32;
}

const sweep = changetype<Sweep>(memory.data(offsetof<Sweep>(), 4));
/** In rising order. */
const marks: usize = memory.data(MAX_MARKS * sizeof<u32>(), 4);
/** What `findBare` found. */
export const bare = changetype<Stretch>(memory.data(offsetof<Stretch>(), 4));

function markAt(index: i32): u32 {
  return load<u32>(marks + index * sizeof<u32>());
}

function setMark(index: i32, mark: u32): void {
  store<u32>(marks + index * sizeof<u32>(), mark);
}

/** Only this stretch of the curve matters. */
export function beginSweep(from: u32, to: u32): void {
  sweep.start = from;
  sweep.length = to - from;
  sweep.passed = 0;
  sweep.startDepth = 0;
  sweep.markCount = 0;
}

function addMark(place: u32, kind: u32): void {
  if (place >= sweep.length) return;
  assert(sweep.markCount < MAX_MARKS, "each disk is counted once");
  const mark = (place & ~ENDS) | kind;
  let index = sweep.markCount++;
  for (; index > 0 && markAt(index - 1) > mark; index--) setMark(index, markAt(index - 1));
  setMark(index, mark);
}

export function coverAll(): void {
  sweep.startDepth++;
}

export function coverStretch(stretch: Stretch): void {
  const from = stretch.from - sweep.start;
  const to = stretch.to - sweep.start;
  if (from == to) return;
  if (from > to) sweep.startDepth++;
  addMark(from, BEGINS);
  addMark(to, ENDS);
}

/** Whether a stretch is left that has fewer than k disks. If so, the first is in `bare`. */
export function findBare(): bool {
  let depth = sweep.startDepth;
  let from: u32 = 0;
  for (let i = 0; i <= sweep.markCount; i++) {
    const to = i < sweep.markCount ? markAt(i) : sweep.length;
    if (depth < <i32>coverage.k && to > from && to > sweep.passed) {
      bare.from = sweep.start + from;
      bare.to = sweep.start + to;
      return true;
    }
    depth += (to & ENDS) == ENDS ? -1 : 1;
    from = to;
  }
  return false;
}

/** Has `findBare` go on to the next stretch. */
export function passBare(): void {
  sweep.passed = bare.to - sweep.start;
}
