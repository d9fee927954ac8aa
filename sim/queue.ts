/** Something that happens at a time. It is made once and set again and again, so the loop allocates nothing. */
export class Alarm {
  atUs = Infinity;
  sequence = 0;
  /** Its place in the heap; -1 while it is not set. */
  slot = -1;

  constructor(readonly ring: () => void) {}
}

function before(a: Alarm, b: Alarm): boolean {
  return a.atUs < b.atUs || (a.atUs === b.atUs && a.sequence < b.sequence);
}

/** Simulated time, and a binary heap of alarms ordered by (time, order of setting). */
export class EventQueue {
  nowUs = 0;
  private readonly heap: Alarm[] = [];
  private sequence = 0;

  get seconds(): number {
    return this.nowUs / 1e6;
  }

  /** Sets an alarm, or moves one that is set. A time in the past means now. */
  set(alarm: Alarm, atUs: number): void {
    alarm.atUs = Math.max(atUs, this.nowUs);
    alarm.sequence = this.sequence++;
    if (alarm.slot < 0) alarm.slot = this.heap.push(alarm) - 1;
    this.settle(alarm, alarm.slot);
  }

  setAfter(alarm: Alarm, delayUs: number): void {
    this.set(alarm, this.nowUs + delayUs);
  }

  /** For rare events. */
  once(atUs: number, ring: () => void): void {
    this.set(new Alarm(ring), atUs);
  }

  cancel(alarm: Alarm): void {
    if (alarm.slot < 0) return;
    const last = this.heap.pop() as Alarm;
    if (last !== alarm) this.settle(last, alarm.slot);
    alarm.slot = -1;
    alarm.atUs = Infinity;
  }

  /** Rings the next alarm before `endUs`. If there is none, moves time to `endUs` and returns false. */
  step(endUs: number): boolean {
    if (this.heap.length === 0 || this.heap[0].atUs >= endUs) {
      this.nowUs = endUs;
      return false;
    }
    const next = this.heap[0];
    this.nowUs = next.atUs;
    this.cancel(next);
    next.ring();
    return true;
  }

  private settle(alarm: Alarm, start: number): void {
    const { heap } = this;
    let slot = start;
    while (slot > 0 && before(alarm, heap[(slot - 1) >> 1])) {
      const parent = (slot - 1) >> 1;
      (heap[slot] = heap[parent]).slot = slot;
      slot = parent;
    }
    for (let child = 2 * slot + 1; child < heap.length; child = 2 * slot + 1) {
      if (child + 1 < heap.length && before(heap[child + 1], heap[child])) child++;
      if (!before(heap[child], alarm)) break;
      (heap[slot] = heap[child]).slot = slot;
      slot = child;
    }
    (heap[slot] = alarm).slot = slot;
  }
}
