// Gives every slot a mover when movers reach several runs of slots, as on a polygon, or outnumber them.
// The matching is kept between attempts and mended. A search skips the slots it has seen, so it costs
// the number of runs and slots, not of pairs.
import { NONE } from "../assignment";
import { behind, List, Table } from "../memory";
import { firstFree } from "./deadline-matching";
import { Reach, wrap } from "./reach";

/** One index of five lists. */
@unmanaged
class Entry {
  /** Of a mover. */
  slot: i32;
  /** Of a slot: itself until the search sees it, and the mover from which it was seen. */
  skip: i32;
  seenFrom: i32;
  /** The search's queue of movers, and the stack of those without a slot. */
  queued: i32;
  free: i32;
}

export function runMatchingBytes(moverCount: i32): usize {
  return behind<Entry>(offsetof<RunMatching>(), moverCount + 1) + 4 * <usize>moverCount;
}

@unmanaged
export class RunMatching {
  reach: Reach;
  entries: Table<Entry>;
  moverAt: List<i32>;
  queueLength: i32;

  begin(reach: Reach): void {
    const moverCount = reach.slots.problem.moverCount;
    const entries = behind<RunMatching>(changetype<usize>(this));
    this.reach = reach;
    this.entries = changetype<Table<Entry>>(entries);
    this.moverAt = changetype<List<i32>>(behind<Entry>(entries, moverCount + 1));
    for (let i = 0; i <= moverCount; i++) {
      this.entries.at(i).slot = NONE;
      this.entries.at(i).skip = i;
    }
    for (let slot = 0; slot < reach.slots.count; slot++) this.moverAt.set(slot, NONE);
  }

  /** Returns `slide` if every slot gets a mover. Otherwise no slide below the one returned will do. */
  attempt(slide: f64): f64 {
    const entries = this.entries;
    const moverCount = this.reach.slots.problem.moverCount;
    // If this many free movers cannot find one more slot between them, some slot must stay empty.
    const sources = moverCount - this.reach.slots.count + 1;
    let freeCount = 0;
    for (let mover = 0; mover < moverCount; mover++) {
      const entry = entries.at(mover);
      if (entry.slot != NONE) {
        if (this.reaches(mover, entry.slot, slide)) continue;
        this.moverAt.set(entry.slot, NONE);
        entry.slot = NONE;
      }
      entries.at(freeCount++).free = mover;
    }
    while (freeCount >= sources) {
      for (let i = 0; i < sources; i++) entries.at(i).queued = entries.at(freeCount - 1 - i).free;
      this.queueLength = sources;
      const empty = this.search(slide);
      const next = empty == NONE ? this.relief(slide) : slide;
      for (let i = sources; i < this.queueLength; i++) {
        const slot = entries.at(entries.at(i).queued).slot;
        entries.at(slot).skip = slot;
      }
      if (empty == NONE) return next;
      const placed = this.augment(empty);
      let at = --freeCount;
      while (entries.at(at).free != placed) at--;
      entries.at(at).free = entries.at(freeCount).free;
    }
    return slide;
  }

  private reaches(mover: i32, slot: i32, slide: f64): bool {
    const reach = this.reach;
    for (let a = reach.firstArc.get(mover), end = reach.firstArc.get(mover + 1); a < end; a++) {
      const first = reach.arcs.at(a).firstSlot(slide);
      if (first + wrap(slot - first, reach.slots.count) <= reach.arcs.at(a).lastSlot(slide)) return true;
    }
    return false;
  }

  /** Breadth first from the queue, to an empty slot or NONE. */
  private search(slide: f64): i32 {
    const reach = this.reach;
    const count = reach.slots.count;
    for (let head = 0; head < this.queueLength; head++) {
      const mover = this.entries.at(head).queued;
      for (let a = reach.firstArc.get(mover), end = reach.firstArc.get(mover + 1); a < end; a++) {
        const arc = reach.arcs.at(a);
        const first = wrap(arc.firstSlot(slide), count);
        const last = first + arc.lastSlot(slide) - arc.firstSlot(slide);
        let empty = this.visit(mover, first, min(last, count - 1));
        if (empty == NONE && last >= count) empty = this.visit(mover, 0, min(last - count, count - 1));
        if (empty != NONE) return empty;
      }
    }
    return NONE;
  }

  private visit(mover: i32, first: i32, last: i32): i32 {
    const entries = this.entries;
    for (let slot = firstFree<Entry>(entries, first); slot <= last; slot = firstFree<Entry>(entries, slot + 1)) {
      entries.at(slot).seenFrom = mover;
      if (this.moverAt.get(slot) == NONE) return slot;
      entries.at(slot).skip = slot + 1;
      entries.at(this.queueLength++).queued = this.moverAt.get(slot);
    }
    return NONE;
  }

  /** Shifts the movers along the path to an empty slot. Returns the one that had none. */
  private augment(slot: i32): i32 {
    let mover = NONE;
    while (slot != NONE) {
      mover = this.entries.at(slot).seenFrom;
      const vacated = this.entries.at(mover).slot;
      this.entries.at(mover).slot = slot;
      this.moverAt.set(slot, mover);
      slot = vacated;
    }
    return mover;
  }

  /** The movers of a failed search are too many until one of them can reach a slot that it did not see. */
  private relief(slide: f64): f64 {
    const reach = this.reach;
    let next = 1.0;
    for (let i = 0; i < this.queueLength; i++) {
      const mover = this.entries.at(i).queued;
      for (let a = reach.firstArc.get(mover), end = reach.firstArc.get(mover + 1); a < end; a++) {
        const arc = reach.arcs.at(a);
        const before = wrap(arc.firstSlot(slide) - 1, reach.slots.count);
        if (arc.entry > slide && this.entries.at(before).skip == before) next = min(next, arc.entry);
      }
    }
    return next;
  }
}
