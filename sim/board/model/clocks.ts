import type { BoardSpec } from "../../../host/board/figures.js";
import type { EventQueue } from "../../core/queue.js";
import { type BoardMeter, Draw } from "../meter.js";

/** The board's clock moves in ticks of this length. */
export const TICK_US = 1e6 / 32_768;

/** `board_now_us`, for one life of a board: it starts at 0, runs at its own rate, and wraps. */
export class BoardClock {
  private readonly zeroUs: number;

  constructor(
    private readonly queue: EventQueue,
    readonly rate: number,
  ) {
    this.zeroUs = queue.nowUs;
  }

  readAt(worldUs: number): number {
    return ((worldUs - this.zeroUs) * this.rate) >>> 0;
  }

  /** The world's time of a reading that is within half a turn of now, either way. */
  whenItReads(clockUs: number): number {
    const unwrappedUs = Math.floor((this.queue.nowUs - this.zeroUs) * this.rate);
    return this.zeroUs + (unwrappedUs + ((clockUs - unwrappedUs) | 0)) / this.rate;
  }
}

/** The crystal of boards/chips/nrf5/chip/clock.c: it runs while the radio, the UART or a calibration needs it. */
export class Crystal {
  private forRadio = false;
  private heldUntilUs = -Infinity;
  private readyUs = 0;

  constructor(
    private readonly queue: EventQueue,
    private readonly meter: BoardMeter,
    private readonly figures: BoardSpec["clocks"],
  ) {}

  get running(): boolean {
    return this.wanted && this.queue.nowUs >= this.readyUs;
  }

  /** For the radio, until `release`. Gives the time from which it runs. */
  request(): number {
    this.start();
    this.forRadio = true;
    return Math.max(this.queue.nowUs, this.readyUs);
  }

  release(): void {
    if (!this.forRadio) return;
    this.forRadio = false;
    this.heldUntilUs = Math.max(this.heldUntilUs, this.readyUs, this.queue.nowUs);
    this.meter.off(Draw.crystal, this.heldUntilUs);
  }

  /** For a job of known length, which begins no sooner than `earliestUs`. Gives the time at which it does. */
  lend(earliestUs: number, forUs: number): number {
    this.start();
    const fromUs = Math.max(earliestUs, this.queue.nowUs, this.readyUs);
    this.heldUntilUs = Math.max(this.heldUntilUs, fromUs + forUs);
    if (!this.forRadio) this.meter.off(Draw.crystal, this.heldUntilUs);
    return fromUs;
  }

  calibrate(): void {
    this.lend(0, this.figures.calibrationUs);
    this.meter.spend(Draw.calibration, this.figures.calibrationUs);
  }

  private get wanted(): boolean {
    return this.forRadio || this.queue.nowUs < this.heldUntilUs;
  }

  private start(): void {
    if (!this.wanted) this.readyUs = this.queue.nowUs + this.figures.crystalStartUs;
    this.meter.on(Draw.crystal);
  }
}
