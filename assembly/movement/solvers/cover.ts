// Barrier points: can sensors that move on or onto a line cover every point, if no move may cost more than a limit?
// The problem is that of Jain, "Algorithms for Covering Barrier Points by Mobile Sensors with Line Constraint" (2021).
//
// A point is the stretch of the line from which it is covered, so one test serves points and sensors both on
// the line and off it.
import { bytesFor, NONE, Table, Workspace } from "./memory";
import { leg, onNode, Problem, roundoff } from "./problem";
import { heapBytes, IDLE, Indices, indicesBytes, Sensor, SensorHeap, takeIndices } from "./sensors";

@unmanaged
export class Stretch<T> {
  low: T;
  high: T;
  /** For settle.ts: how many sensors stand in it, and the XOR of their indices, which names one that is alone. */
  sensorCount: i32;
  sensorXor: i32;
}

export function coverBytes<T>(moverCount: i32, pointCount: i32): usize {
  const forSensors = bytesFor<Sensor<T>>(moverCount) + heapBytes<T>(moverCount);
  const forPoints = bytesFor<Stretch<T>>(pointCount) + indicesBytes<T>(pointCount);
  return bytesFor<Cover<T>>() + forSensors + forPoints;
}

/** Call `begin`, then `addStretch` for each point, in the order of the stretches' high ends. */
@unmanaged
export class Cover<T> {
  problem: Problem<T>;
  sensors: Table<Sensor<T>>;
  sensorCount: i32;
  /** Both ends of the stretches rise strictly. */
  stretches: Table<Stretch<T>>;
  stretchCount: i32;
  /** For each stretch, the first in a list of the sensors that can go back as far as it and no further. */
  firstWaiting: Indices<T>;
  /** The sensors that can go back to the stretch in hand, and have not been used. */
  available: SensorHeap<T>;
  /** The first in a list of the sensors that the last test chose. Settling works through that list. */
  firstBusy: i32;
  /** Places closer than this differ only by rounding. */
  slack: T;
  /** Sensors that cover nothing need not come to the line. Only the base station offers this. */
  leaveUnneeded: bool;

  begin(problem: Problem<T>, workspace: Workspace): void {
    this.problem = problem;
    this.sensors = workspace.table<Sensor<T>>(problem.moverCount);
    this.sensorCount = problem.moverCount;
    this.stretches = workspace.table<Stretch<T>>(problem.vertexCount);
    this.stretchCount = 0;
    this.firstWaiting = takeIndices<T>(problem.vertexCount, workspace);
    this.available = workspace.record<SensorHeap<T>>();
    this.available.init(this.sensors, problem.moverCount, workspace);
    this.leaveUnneeded = false;
    let scale: T = 0;
    for (let i = 0; i < problem.vertexCount; i++) {
      const point = problem.vertices.at(i);
      scale = max<T>(scale, abs<T>(point.x) + abs<T>(point.y));
    }
    this.slack = roundoff<T>() * (scale + problem.radius + abs<T>(problem.lineX) + abs<T>(problem.lineY));
    for (let i = 0; i < problem.moverCount; i++) this.loadSensor(i, i);
  }

  /** Makes a mover the sensor at `index`. Any order is right; along the line is quickest. */
  loadSensor(index: i32, moverIndex: i32): void {
    const mover = this.problem.movers.at(moverIndex);
    const sensor = this.sensors.at(index);
    sensor.home = this.alongLine(mover.x, mover.y);
    sensor.off = this.offLine(mover.x, mover.y);
    sensor.weight = mover.weight;
  }

  private alongLine(x: T, y: T): T {
    const problem = this.problem;
    return (x - problem.lineX) * problem.lineDx + (y - problem.lineY) * problem.lineDy;
  }

  private offLine(x: T, y: T): T {
    const problem = this.problem;
    const distance = abs<T>((y - problem.lineY) * problem.lineDx - (x - problem.lineX) * problem.lineDy);
    return distance > this.slack ? distance : 0;
  }

  /** The index of the first point that no place on the line covers, or NONE. */
  firstOutOfRange(): i32 {
    const problem = this.problem;
    for (let i = 0; i < problem.vertexCount; i++) {
      const point = problem.vertices.at(i);
      if (this.offLine(point.x, point.y) > problem.radius + this.slack) return i;
    }
    return NONE;
  }

  /** Of a point's stretch. */
  middleOf(pointIndex: i32): T {
    const point = this.problem.vertices.at(pointIndex);
    return this.alongLine(point.x, point.y);
  }

  halfLengthOf(pointIndex: i32): T {
    const point = this.problem.vertices.at(pointIndex);
    return leg<T>(this.problem.radius, this.offLine(point.x, point.y));
  }

  /** A stretch that holds another needs no thought, and is left out. */
  addStretch(low: T, high: T): void {
    if (this.stretchCount > 0) {
      const last = this.stretches.at(this.stretchCount - 1);
      if (low <= last.low) return;
      if (high == last.high) this.stretchCount--;
    }
    assert(this.stretchCount < this.problem.vertexCount, "each point gives one stretch at most");
    const stretch = this.stretches.at(this.stretchCount);
    stretch.low = low;
    stretch.high = high;
    this.stretchCount++;
  }

  /** The first stretch that does not end before `place`, or `stretchCount`. `hint` is a guess at it. */
  firstReaching(place: T, hint: i32): i32 {
    return onNode<T>()
      ? this.halveTo(place - this.slack, NONE, this.stretchCount)
      : this.gallopTo(place - this.slack, hint);
  }

  /** Widens a bracket about the hint until it holds the answer. */
  private gallopTo(place: T, hint: i32): i32 {
    const stretches = this.stretches;
    let low = hint - 1;
    let high = hint;
    for (let stride = 1; low >= 0 && stretches.at(low).high >= place; stride *= 2) {
      high = low;
      low = max(low - stride, -1);
    }
    for (let stride = 1; high < this.stretchCount && stretches.at(high).high < place; stride *= 2) {
      low = high;
      high = min(high + stride, this.stretchCount);
    }
    return this.halveTo(place, low, high);
  }

  /** The answer is above `low` and at most `high`. */
  private halveTo(place: T, low: i32, high: i32): i32 {
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.stretches.at(middle).high < place) low = middle;
      else high = middle;
    }
    return high;
  }

  /** Whether a stretch that does not end before `place` exists and holds it. */
  holds(index: i32, place: T): bool {
    return index < this.stretchCount && this.stretches.at(index).low <= place + this.slack;
  }

  /**
   * The decision test. Every sensor starts as far forward as it can go, and the stretches are served in order.
   * On success `firstBusy` lists the sensors chosen.
   */
  feasible(limit: T): bool {
    // A limit that is exactly the cost of some move must allow that move, however it was rounded.
    if (!this.sendForward(limit + limit * roundoff<T>())) return false;
    this.available.clear();
    this.firstBusy = NONE;
    let lastPlace = -(<T>Infinity);
    for (let s = 0; s < this.stretchCount; s++) {
      this.admitWaiting(s);
      if (this.holds(s, lastPlace)) continue;
      const stretch = this.stretches.at(s);
      const chosen = this.choose(stretch);
      if (chosen == NONE) return false;
      const sensor = this.sensors.at(chosen);
      sensor.place = min<T>(sensor.place, stretch.high);
      lastPlace = sensor.place;
      this.makeBusy(chosen);
    }
    return true;
  }

  makeBusy(sensorIndex: i32): void {
    const sensor = this.sensors.at(sensorIndex);
    assert(sensor.idle, "a sensor is in one list at a time");
    sensor.next = this.firstBusy;
    this.firstBusy = sensorIndex;
  }

  /** Lists each sensor at the first stretch that it can go back to. False if one that must reach the line cannot. */
  private sendForward(limit: T): bool {
    const firstWaiting = this.firstWaiting;
    for (let s = 0; s < this.stretchCount; s++) firstWaiting.set(s, NONE);
    let first = 0;
    for (let i = this.sensorCount - 1; i >= 0; i--) {
      const sensor = this.sensors.at(i);
      const drive = limit / sensor.weight;
      sensor.next = IDLE;
      if (drive < sensor.off) {
        if (!onNode<T>() && this.leaveUnneeded) continue;
        return false;
      }
      const reach = leg<T>(drive, sensor.off) + this.slack;
      sensor.place = sensor.home + reach;
      first = this.firstReaching(sensor.home - reach, first);
      if (first == this.stretchCount) continue;
      sensor.next = firstWaiting.get(first);
      firstWaiting.set(first, i);
    }
    return true;
  }

  private admitWaiting(stretchIndex: i32): void {
    let index = this.firstWaiting.get(stretchIndex);
    while (index != NONE) {
      this.available.push(index);
      const sensor = this.sensors.at(index);
      index = sensor.next;
      sensor.next = IDLE;
    }
  }

  /**
   * The foremost sensor that stands in the stretch, or else the hindmost beyond it, which must come back; or NONE.
   * Those behind the chosen one can serve no later stretch, and are dropped.
   */
  private choose(stretch: Stretch<T>): i32 {
    const available = this.available;
    let chosen = NONE;
    while (available.size > 0) {
      const place = available.hindmostPlace;
      if (place > stretch.high && chosen != NONE) break;
      const hindmost = available.pop();
      if (place >= stretch.low) chosen = hindmost;
    }
    return chosen;
  }
}
