import { ABI } from "../../../host/abi/abi.js";
import { NEVER, type Parts } from "./parts.js";
import type { ModelRadio } from "./radio.js";

const LEAST_PERIOD_US = 1000;
const MOST_PERIOD_US = 2 ** 30;
const MOST_HOLD_US = 2 ** 30;
const FRACTIONS_PER_US = 65536;

/** In the world's time. */
interface Series {
  /** Of the window that is open, or else of the next. */
  startUs: number;
  periodUs: number;
  lengthUs: number;
  holdUs: number;
  /** From when the receiver is started for a window. */
  open: boolean;
}

/** boards/core/windows.c. The event loop opens and closes the windows, so a long event makes it late for either. */
export class ModelWindows {
  private readonly series = new Array<Series | undefined>(ABI.windowSeries).fill(undefined);
  private anyOpen = false;
  private nextEdgeUs = NEVER;
  private holdEndUs = NEVER;

  constructor(
    private readonly parts: Parts,
    private readonly radio: ModelRadio,
  ) {}

  get listening(): boolean {
    return this.anyOpen || this.held;
  }

  /** When it must next be polled. */
  get dueUs(): number {
    return Math.min(this.nextEdgeUs, this.holdEndUs);
  }

  replace(index: number, data: Uint8Array): void {
    if (index < 0 || index >= ABI.windowSeries) return;
    this.series[index] = this.read(data);
    this.passEdges();
  }

  poll(): void {
    const { nowUs } = this.parts.queue;
    if (nowUs >= this.holdEndUs) this.holdEndUs = NEVER;
    if (nowUs >= this.nextEdgeUs) this.passEdges();
  }

  /** In the radio's interrupt, for each whole frame. True if that ended a hold. */
  endHold(): boolean {
    const { held } = this;
    this.holdEndUs = NEVER;
    return held;
  }

  private get held(): boolean {
    return this.holdEndUs !== NEVER;
  }

  private read(data: Uint8Array): Series | undefined {
    if (data.length < ABI.windowsBytes) return undefined;
    const { clock } = this.parts;
    const view = new DataView(data.buffer, data.byteOffset);
    const [startUs, wholeUs, fraction, lengthUs, holdUs] = [0, 4, 8, 12, 16].map((at) => view.getUint32(at, true));
    if (wholeUs < LEAST_PERIOD_US || wholeUs > MOST_PERIOD_US) return undefined;
    const periodUs = wholeUs + (fraction % FRACTIONS_PER_US) / FRACTIONS_PER_US;
    return {
      startUs: clock.whenItReads(startUs),
      periodUs: periodUs / clock.rate,
      lengthUs: Math.min(lengthUs, periodUs) / clock.rate,
      holdUs: Math.min(holdUs, MOST_HOLD_US) / clock.rate,
      open: false,
    };
  }

  private passEdges(): void {
    const { nowUs } = this.parts.queue;
    this.anyOpen = false;
    this.nextEdgeUs = NEVER;
    for (const series of this.series) {
      if (!series) continue;
      const pastEndUs = nowUs - (series.startUs + series.lengthUs);
      if (pastEndUs >= 0) {
        if (series.open) this.holdIfBusy(series.holdUs);
        series.startUs += (Math.floor(pastEndUs / series.periodUs) + 1) * series.periodUs;
      }
      const wakeUs = series.startUs - this.radio.wakeUs;
      series.open = nowUs >= wakeUs;
      this.anyOpen ||= series.open;
      this.nextEdgeUs = Math.min(this.nextEdgeUs, series.open ? series.startUs + series.lengthUs : wakeUs);
    }
  }

  private holdIfBusy(holdUs: number): void {
    if (holdUs === 0 || this.radio.channel !== "busy") return;
    this.holdEndUs = Math.max(this.held ? this.holdEndUs : 0, this.parts.queue.nowUs + holdUs);
  }
}
