// The exact optimum for barrier points, by search on sorted arrays.
//
// The optimum is the cost of some sensor's move to the near end of some stretch. For one sensor and one direction
// those costs rise with the stretch, so they form 2n sorted arrays that are never written out. Each decision test,
// at about the median of the candidates that are left, discards half of them.
import { Cover } from "../cover";
import { behind, List, Table } from "../memory";
import { hypot } from "../problem";

const SAMPLES = 63;
const GOLDEN = 0.6180339887498949;

/** What is left of one sorted array. */
@unmanaged
class Candidates {
  sensor: i32;
  /** The stretch of the cheapest. */
  stretch: i32;
  direction: i32;
  length: i32;
}

export function candidateSearchBytes(sensorCount: i32): usize {
  return behind<Candidates>(offsetof<CandidateSearch>() + 8 * SAMPLES, 2 * sensorCount);
}

/** How many sensors can cover the points, however far they go. */
export function sensorsNeeded(cover: Cover<f64>): i32 {
  let needed = 0;
  for (let b = 0, place = -Infinity; b < cover.stretchCount; b++) {
    if (cover.holds(b, place)) continue;
    place = cover.stretches.at(b).high;
    needed++;
  }
  return needed;
}

@unmanaged
export class CandidateSearch {
  /** Where in its share of the candidates the next sample falls, so that samples do not keep step with the arrays. */
  jitter: f64;
  cover: Cover<f64>;
  samples: List<f64>;
  arrays: Table<Candidates>;
  arrayCount: i32;

  /** Leaves `cover` with the plan of the least limit that passes. There must be enough sensors. */
  run(cover: Cover<f64>): void {
    let unavoidable = 0.0;
    for (let i = 0; i < cover.sliderCount && !cover.leaveUnneeded; i++) {
      unavoidable = max(unavoidable, cover.sliders.at(i).weight * cover.sliders.at(i).off);
    }
    if (cover.feasible(unavoidable)) return;
    this.begin(cover);
    this.discard(unavoidable, false);
    let best = Infinity;
    // Most optima lie near the front of the arrays, so until a limit passes only a widening window is sampled.
    for (let window = 1; this.arrayCount > 0; window = min(4 * window, cover.stretchCount)) {
      const limit = best < Infinity ? this.sample(cover.stretchCount, SAMPLES >> 1) : this.sample(window, SAMPLES - 1);
      const passes = cover.feasible(limit);
      if (passes) best = limit;
      this.discard(limit, passes);
    }
    if (!cover.feasible(best)) unreachable();
  }

  private begin(cover: Cover<f64>): void {
    const samples = behind<CandidateSearch>(changetype<usize>(this));
    this.jitter = 0;
    this.cover = cover;
    this.samples = changetype<List<f64>>(samples);
    this.arrays = changetype<Table<Candidates>>(samples + 8 * SAMPLES);
    this.arrayCount = 0;
    for (let sensor = 0, first = 0; sensor < cover.sliderCount; sensor++) {
      first = cover.firstReaching(cover.sliders.at(sensor).home, first);
      this.keep(sensor, first, 1, cover.stretchCount - first);
      this.keep(sensor, first - 1, -1, first);
    }
  }

  private keep(sensor: i32, stretch: i32, direction: i32, length: i32): void {
    if (length == 0) return;
    const array = this.arrays.at(this.arrayCount++);
    array.sensor = sensor;
    array.stretch = stretch;
    array.direction = direction;
    array.length = length;
  }

  private value(array: Candidates, index: i32): f64 {
    const slider = this.cover.sliders.at(array.sensor);
    const stretch = this.cover.stretches.at(array.stretch + index * array.direction);
    const along = max(array.direction > 0 ? stretch.low - slider.home : slider.home - stretch.high, 0);
    return slider.weight * (slider.off == 0 ? along : hypot<f64>(along, slider.off));
  }

  /** The candidate of this rank among samples from the first `window` of each array. */
  private sample(window: i32, rank: i32): f64 {
    let total = 0.0;
    for (let a = 0; a < this.arrayCount; a++) total += <f64>min(this.arrays.at(a).length, window);
    for (let s = 0, a = 0, passed = 0.0; s < SAMPLES; s++) {
      this.jitter = (this.jitter + GOLDEN) % 1;
      const wanted = min(floor(((<f64>s + this.jitter) * total) / SAMPLES), total - 1);
      while (passed + <f64>min(this.arrays.at(a).length, window) <= wanted) {
        passed += <f64>min(this.arrays.at(a++).length, window);
      }
      const value = this.value(this.arrays.at(a), <i32>(wanted - passed));
      let at = s;
      for (; at > 0 && this.samples.get(at - 1) > value; at--) this.samples.set(at, this.samples.get(at - 1));
      this.samples.set(at, value);
    }
    return this.samples.get(rank);
  }

  /** Drops the candidates from `limit` up if it passed, and from it down if it failed. */
  private discard(limit: f64, passed: bool): void {
    const count = this.arrayCount;
    this.arrayCount = 0;
    for (let a = 0; a < count; a++) {
      const array = this.arrays.at(a);
      let low = -1;
      let high = array.length;
      // Gallops until it overshoots, then halves.
      for (let stride = 1; high - low > 1; stride = min(stride << 1, high)) {
        const probe = min(low + stride, (low + high) >> 1);
        const value = this.value(array, probe);
        if (passed ? value < limit : value <= limit) low = probe;
        else high = probe;
      }
      if (passed) this.keep(array.sensor, array.stretch, array.direction, high);
      else this.keep(array.sensor, array.stretch + high * array.direction, array.direction, array.length - high);
    }
  }
}
