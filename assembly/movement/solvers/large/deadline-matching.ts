// Matches n movers to n slots in nearly linear time when each mover reaches one run of them, as on a circle.
//
// The circle is unrolled. In the order in which their runs end, movers take the first free slot of the run.
// That is earliest-deadline scheduling of periodic tasks, whose schedule repeats from the fourth lap at the latest;
// and a lap that repeats gives each slot of the circle to one mover.
import { NONE } from "../assignment";
import { behind, List, Table } from "../memory";
import { Reach, wrap } from "./reach";

const LAPS = 4;

@unmanaged
class Run {
  /** How many slots it holds, less one. */
  extent: i32;
  /** The next mover whose run ends at the same slot. */
  next: i32;
  /** Of the slot with this index: the first mover whose run ends there. */
  ending: i32;
}

/** A slot of the unrolled circle. Cell 0 is a lap and two slots before slot 0, which is before any run. */
@unmanaged
class Cell {
  /** The cell itself if it is free, or else one further on. */
  skip: i32;
  mover: i32;
  /** Where that mover's run begins. */
  release: i32;
}

/** The first free index from `index` on. `skip` is read through `Record`, which has a field of that name. */
export function firstFree<Record>(table: Table<Record>, index: i32): i32 {
  for (let skip = table.at(index).skip; skip != index; skip = table.at(index).skip) {
    index = table.at(index).skip = table.at(skip).skip;
  }
  return index;
}

export function deadlineMatchingBytes(count: i32): usize {
  return behind<Cell>(behind<Run>(offsetof<DeadlineMatching>(), count), (LAPS + 1) * count + 3) + 4 * <usize>count;
}

@unmanaged
export class DeadlineMatching {
  reach: Reach;
  runs: Table<Run>;
  cells: Table<Cell>;
  moverAt: List<i32>;

  begin(reach: Reach): void {
    const count = reach.slots.count;
    const runs = behind<DeadlineMatching>(changetype<usize>(this));
    const cells = behind<Run>(runs, count);
    this.reach = reach;
    this.runs = changetype<Table<Run>>(runs);
    this.cells = changetype<Table<Cell>>(cells);
    this.moverAt = changetype<List<i32>>(behind<Cell>(cells, (LAPS + 1) * count + 3));
  }

  /** Returns `slide` if every slot gets a mover. Otherwise no slide below the one returned will do. */
  attempt(slide: f64): f64 {
    const count = this.reach.slots.count;
    if (this.reach.arcCount < count) return 1;
    const runs = this.runs;
    const cells = this.cells;
    for (let slot = 0; slot < count; slot++) runs.at(slot).ending = NONE;
    for (let mover = 0; mover < count; mover++) {
      const arc = this.reach.arcs.at(mover);
      const end = runs.at(wrap(arc.lastSlot(slide), count));
      runs.at(mover).extent = arc.lastSlot(slide) - arc.firstSlot(slide);
      runs.at(mover).next = end.ending;
      end.ending = mover;
    }
    const origin = count + 2;
    for (let cell = 0; cell <= origin; cell++) cells.at(cell).skip = cell;
    for (let lap = 0, last = origin; lap < LAPS; lap++) {
      for (let slot = 0; slot < count; slot++) this.moverAt.set(slot, NONE);
      let clashes = 0;
      for (let slot = 0; slot < count; slot++, last++) {
        cells.at(last + 1).skip = last + 1;
        for (let mover = runs.at(slot).ending; mover != NONE; mover = runs.at(mover).next) {
          const release = last - runs.at(mover).extent;
          const taken = firstFree<Cell>(cells, release);
          cells.at(taken).mover = mover;
          cells.at(taken).release = release;
          if (taken > last) return this.relief(taken, slide);
          cells.at(taken).skip = taken + 1;
          const onCircle = wrap(taken - origin, count);
          clashes += <i32>(this.moverAt.get(onCircle) != NONE);
          this.moverAt.set(onCircle, mover);
        }
      }
      if (clashes == 0) return slide;
    }
    return unreachable();
  }

  /** The movers of the full cells up to `overflow` are too many until one of them can reach the free cell before. */
  private relief(overflow: i32, slide: f64): f64 {
    let start = overflow;
    while (this.cells.at(start - 1).skip != start - 1) start--;
    let next = 1.0;
    for (let cell = start; cell <= overflow; cell++) {
      const entry = this.reach.arcs.at(this.cells.at(cell).mover).entry;
      if (this.cells.at(cell).release == start && entry > slide) next = min(next, entry);
    }
    return next;
  }
}
