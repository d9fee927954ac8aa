import { readWindows } from "../../../host/abi/windows.js";
import { Alarm, type EventQueue } from "../queue.js";

export interface WindowHost {
  /** The simulated time at which the node's clock reads this, within half a turn of now. */
  timeOf(clockUs: number): number;
  /** The simulated time that a microsecond of its clock takes. */
  tickUs: number;
  /** Whether the channel carries a signal. */
  hearsSignal(): boolean;
  changed(): void;
}

/** One series of listening windows; docs/abi.md has the rules. Times are simulated time. */
export class WindowSeries {
  private inWindow = false;
  /** The window began with a signal, and no whole frame has come since. */
  private signalled = false;
  private opensUs = 0;
  private periodUs = 0;
  private lengthUs = 0;
  private holdUs = 0;
  private readonly edge = new Alarm(() => (this.inWindow ? this.close() : this.open()));
  private readonly hold = new Alarm(() => this.host.changed());

  constructor(
    private readonly queue: EventQueue,
    private readonly host: WindowHost,
  ) {}

  get listening(): boolean {
    return this.inWindow || this.hold.slot >= 0;
  }

  replace(data: Uint8Array): void {
    const { queue, host } = this;
    const windows = readWindows(data);
    this.inWindow = this.signalled = false;
    queue.cancel(this.edge);
    if (!windows) return;
    this.periodUs = windows.periodUs * host.tickUs;
    this.lengthUs = windows.lengthUs * host.tickUs;
    this.holdUs = windows.holdUs * host.tickUs;
    const firstUs = host.timeOf(windows.startUs);
    const opened = Math.max(0, Math.floor((queue.nowUs - firstUs) / this.periodUs));
    this.opensUs = firstUs + opened * this.periodUs;
    if (queue.nowUs >= this.opensUs + this.lengthUs) this.opensUs += this.periodUs;
    this.inWindow = queue.nowUs >= this.opensUs;
    this.awaitEdge();
  }

  /** A whole frame has come. */
  release(): void {
    this.signalled = false;
    this.queue.cancel(this.hold);
  }

  stop(): void {
    this.inWindow = false;
    this.queue.cancel(this.edge);
    this.release();
  }

  /** Windows that are as long as their period never close. */
  private awaitEdge(): void {
    if (!this.inWindow) this.queue.set(this.edge, this.opensUs);
    else if (this.lengthUs < this.periodUs) this.queue.set(this.edge, this.opensUs + this.lengthUs);
  }

  private open(): void {
    this.inWindow = true;
    this.signalled = this.host.hearsSignal();
    this.awaitEdge();
    this.host.changed();
  }

  private close(): void {
    this.inWindow = false;
    this.opensUs += this.periodUs;
    if (this.signalled || this.host.hearsSignal()) this.queue.setAfter(this.hold, this.holdUs);
    this.awaitEdge();
    this.host.changed();
  }
}
