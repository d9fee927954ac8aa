import { EventKind } from "../../../host/abi/abi.js";
import type { InstantNode } from "../instant-node.js";
import { Alarm, type EventQueue } from "../queue.js";
import { encodeReadings, MAX_READINGS, type ReadingSource } from "./source.js";

/** One node's sensor. It scans on its own clock, and scans that must be empty are skipped, not simulated. */
export class Scanner {
  on = false;
  private sawSomething = false;
  private readonly next = new Alarm(() => this.scan());

  /** Scans fall at `phaseUs` plus whole periods. */
  constructor(
    private readonly node: InstantNode,
    private readonly source: ReadingSource,
    private readonly queue: EventQueue,
    private readonly periodUs: number,
    private readonly phaseUs: number,
  ) {}

  power(on: boolean): void {
    this.on = on;
    this.sawSomething = true;
    if (on) this.lookAgain();
    else this.queue.cancel(this.next);
  }

  /** Ends a quiet spell, because the node or a target has changed course. */
  lookAgain(): void {
    if (this.on) this.scanAfter(this.queue.nowUs);
  }

  private scanAfter(atUs: number): void {
    const periods = Math.floor((atUs - this.phaseUs) / this.periodUs) + 1;
    if (periods < Infinity) this.queue.set(this.next, this.phaseUs + periods * this.periodUs);
  }

  private scan(): void {
    const readings = this.source.read(this.node).slice(0, MAX_READINGS);
    const soonestUs = this.queue.nowUs + this.periodUs / 2;
    this.scanAfter(readings.length > 0 ? soonestUs : Math.max(soonestUs, this.source.quietUntilUs(this.node) - 1));
    if (readings.length === 0 && !this.sawSomething) return;
    this.sawSomething = readings.length > 0;
    this.node.deliver(EventKind.scan, this.source.unit, 0, encodeReadings(readings));
  }
}
