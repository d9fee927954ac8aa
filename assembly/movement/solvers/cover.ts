// Barrier points: can sensors that move on or onto a line cover every point, if no move may cost more than a limit?
// A point is the stretch of the line from which it is covered, so one test serves points and sensors both on
// the line and off it.
import { NONE } from "./assignment";
import { behind, Table } from "./memory";
import { leg, onNode, Problem, roundoff } from "./problem";

@unmanaged
export class Slider<T> {
  /** Where the sensor starts: along the line, and how far from it. */
  home: T;
  off: T;
  weight: T;
  /** Where it ends on the line. */
  place: T;
  /** The next sensor in a list, or IDLE. */
  next: i32;
  /** One cell of the heap of sensors, which has nothing to do with this one. */
  heap: i32;
}

/** In no list: the sensor has no point to cover, or has settled. */
export const IDLE = -2;

@unmanaged
export class Stretch<T> {
  low: T;
  high: T;
  /** In a test, the first of the sensors whose reach begins here. In settling, the XOR of those that cover it. */
  sensor: i32;
  /** In settling, how many sensors cover it. */
  covers: i32;
}

export function coverBytes<T>(moverCount: i32, pointCount: i32): i32 {
  return <i32>behind<Stretch<T>>(behind<Slider<T>>(offsetof<Cover<T>>(), moverCount), pointCount);
}

/** Lives at the start of `coverBytes` of memory. Call `begin`, then `add` each point in the order of its `high`. */
@unmanaged
export class Cover<T> {
  problem: Problem<T>;
  sliders: Table<Slider<T>>;
  stretches: Table<Stretch<T>>;
  sliderCount: i32;
  /** Both ends of the stretches rise strictly. */
  stretchCount: i32;
  heapSize: i32;
  /** The first of the sensors that the last test chose, or that have still to settle. */
  busy: i32;
  /** Sensors that cover nothing need not come to the line. */
  leaveUnneeded: i32;
  /** Places closer than this differ only by rounding. */
  slack: T;
  /** What `project` and `measure` found. */
  along: T;
  across: T;
  low: T;
  high: T;

  begin(problem: Problem<T>): void {
    const sliders = behind<Cover<T>>(changetype<usize>(this));
    this.problem = problem;
    this.sliders = changetype<Table<Slider<T>>>(sliders);
    this.stretches = changetype<Table<Stretch<T>>>(behind<Slider<T>>(sliders, problem.moverCount));
    this.sliderCount = problem.moverCount;
    this.stretchCount = this.leaveUnneeded = 0;
    let scale: T = 0;
    for (let i = 0; i < problem.vertexCount; i++) {
      scale = max<T>(scale, abs<T>(problem.vertices.at(i).x) + abs<T>(problem.vertices.at(i).y));
    }
    this.slack = roundoff<T>() * (scale + problem.radius + abs<T>(problem.lineX) + abs<T>(problem.lineY));
    for (let i = 0; i < problem.moverCount; i++) this.load(i, i);
  }

  /** Makes a mover the sensor at `index`. Any order is right; along the line is quickest. */
  load(index: i32, moverIndex: i32): void {
    const mover = this.problem.movers.at(moverIndex);
    const slider = this.sliders.at(index);
    this.project(mover.x, mover.y);
    slider.home = this.along;
    slider.off = this.across;
    slider.weight = mover.weight;
  }

  private project(x: T, y: T): void {
    const problem = this.problem;
    x -= problem.lineX;
    y -= problem.lineY;
    this.along = x * problem.lineDx + y * problem.lineDy;
    const across = abs<T>(y * problem.lineDx - x * problem.lineDy);
    this.across = across > this.slack ? across : 0;
  }

  /** Sets `low` and `high` to a point's stretch. False if it is out of range of the whole line. */
  measure(pointIndex: i32): bool {
    const point = this.problem.vertices.at(pointIndex);
    const range = this.problem.radius;
    this.project(point.x, point.y);
    const half = leg<T>(range, this.across);
    this.low = this.along - half;
    this.high = this.along + half;
    return this.across <= range + this.slack;
  }

  /** A stretch that holds another needs no thought, and is left out. */
  add(low: T, high: T): void {
    if (this.stretchCount > 0) {
      const last = this.stretches.at(this.stretchCount - 1);
      if (low <= last.low) return;
      if (high == last.high) this.stretchCount--;
    }
    const stretch = this.stretches.at(this.stretchCount++);
    stretch.low = low;
    stretch.high = high;
  }

  /** The first stretch that does not end before `place`. A node walks there; the planner gallops from `hint`. */
  firstReaching(place: T, hint: i32): i32 {
    const stretches = this.stretches;
    place -= this.slack;
    if (onNode<T>()) {
      let first = 0;
      while (first < this.stretchCount && stretches.at(first).high < place) first++;
      return first;
    }
    let low = hint - 1;
    let high = hint;
    for (let stride = 1; low >= 0 && stretches.at(low).high >= place; stride <<= 1) {
      high = low;
      low = max(low - stride, -1);
    }
    for (let stride = 1; high < this.stretchCount && stretches.at(high).high < place; stride <<= 1) {
      low = high;
      high = min(high + stride, this.stretchCount);
    }
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (stretches.at(middle).high < place) low = middle;
      else high = middle;
    }
    return high;
  }

  /** Whether a stretch that does not end before `place` exists and holds it. */
  holds(index: i32, place: T): bool {
    return index < this.stretchCount && this.stretches.at(index).low <= place + this.slack;
  }

  /**
   * The decision test. Every sensor starts as far forward as it can go. The first uncovered point takes the
   * foremost sensor that covers it from there, or else calls back the hindmost that can come.
   * On success `busy` lists the sensors chosen.
   */
  feasible(limit: T): bool {
    if (!this.release(limit)) return false;
    const sliders = this.sliders;
    let covered = -(<T>Infinity);
    this.heapSize = 0;
    this.busy = NONE;
    for (let b = 0; b < this.stretchCount; b++) {
      const stretch = this.stretches.at(b);
      for (let i = stretch.sensor; i != NONE;) {
        const slider = sliders.at(i);
        this.rise(this.heapSize++, i);
        i = slider.next;
        slider.next = IDLE;
      }
      if (this.holds(b, covered)) continue;
      let chosen = NONE;
      while (this.heapSize > 0) {
        const ahead = this.placeInHeap(0) > stretch.high;
        if (ahead && chosen != NONE) break;
        const hindmost = this.pop();
        if (sliders.at(hindmost).place >= stretch.low) chosen = hindmost;
      }
      if (chosen == NONE) return false;
      const slider = sliders.at(chosen);
      covered = slider.place = min<T>(slider.place, stretch.high);
      slider.next = this.busy;
      this.busy = chosen;
    }
    return true;
  }

  /** Sends each sensor forward, and lists it at the first stretch that it can go back to. */
  private release(limit: T): bool {
    for (let b = 0; b < this.stretchCount; b++) this.stretches.at(b).sensor = NONE;
    // A limit that is exactly the cost of some move must allow that move, however it was rounded.
    limit += limit * roundoff<T>();
    for (let i = this.sliderCount - 1, first = 0; i >= 0; i--) {
      const slider = this.sliders.at(i);
      const drive = limit / slider.weight;
      slider.next = IDLE;
      if (drive < slider.off) {
        if (!onNode<T>() && this.leaveUnneeded) continue;
        return false;
      }
      const reach = leg<T>(drive, slider.off) + this.slack;
      slider.place = slider.home + reach;
      first = this.firstReaching(slider.home - reach, first);
      if (first == this.stretchCount) continue;
      slider.next = this.stretches.at(first).sensor;
      this.stretches.at(first).sensor = i;
    }
    return true;
  }

  private placeInHeap(cell: i32): T {
    return this.sliders.at(this.sliders.at(cell).heap).place;
  }

  /** Puts a sensor into the empty `cell` of the heap, or above it. */
  private rise(cell: i32, sensor: i32): void {
    const sliders = this.sliders;
    const place = sliders.at(sensor).place;
    for (let parent = (cell - 1) >> 1; cell > 0 && this.placeInHeap(parent) > place; parent = (cell - 1) >> 1) {
      sliders.at(cell).heap = sliders.at(parent).heap;
      cell = parent;
    }
    sliders.at(cell).heap = sensor;
  }

  private pop(): i32 {
    const sliders = this.sliders;
    const top = sliders.at(0).heap;
    const size = --this.heapSize;
    let cell = 0;
    for (let child = 1; child < size; child = 2 * cell + 1) {
      if (child + 1 < size) child += <i32>(this.placeInHeap(child + 1) < this.placeInHeap(child));
      sliders.at(cell).heap = sliders.at(child).heap;
      cell = child;
    }
    this.rise(cell, sliders.at(size).heap);
    return top;
  }
}
