import { ABI } from "../../../host/abi/abi.js";
import { readWindows } from "../../../host/abi/windows.js";
import { NEVER, type Parts } from "./parts.js";
import type { ModelRadio } from "./radio.js";

const MOST_HOLD_US = 2 ** 30;
const LONGEST_GAP_US = 1400;

/** In the world's time. */
interface Series {
  /** Of the window that is open, or else of the next. */
  startUs: number;
  periodUs: number;
  lengthUs: number;
  holdUs: number;
  /** From when the receiver is started for a window. */
  open: boolean;
  /** The channel has been looked at for the window's start. It had a signal, and no whole frame has come since. */
  begun: boolean;
  signalled: boolean;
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
    this.passEdges(this.series[index]);
  }

  poll(): void {
    const { nowUs } = this.parts.queue;
    if (nowUs >= this.holdEndUs) this.holdEndUs = NEVER;
    if (nowUs >= this.nextEdgeUs) this.passEdges();
  }

  /** In the radio's interrupt, for each whole frame. True if that ended a hold. */
  endHold(): boolean {
    const { held } = this;
    for (const series of this.series) if (series) series.signalled = false;
    this.holdEndUs = NEVER;
    return held;
  }

  private get held(): boolean {
    return this.holdEndUs !== NEVER;
  }

  private read(data: Uint8Array): Series | undefined {
    const windows = readWindows(data);
    if (!windows) return undefined;
    const { clock } = this.parts;
    const { startUs, periodUs, lengthUs, holdUs } = windows;
    return {
      startUs: clock.whenItReads(startUs),
      periodUs: periodUs / clock.rate,
      lengthUs: Math.min(lengthUs, periodUs) / clock.rate,
      holdUs: Math.min(holdUs, MOST_HOLD_US) / clock.rate,
      open: false,
      begun: false,
      signalled: false,
    };
  }

  /** A window that is replaced when it has begun does not begin again. */
  private passEdges(replaced?: Series): void {
    const { nowUs } = this.parts.queue;
    this.anyOpen = false;
    this.nextEdgeUs = NEVER;
    for (const series of this.series) {
      if (!series) continue;
      const pastEndUs = nowUs - (series.startUs + series.lengthUs);
      if (pastEndUs >= 0) {
        if (series.open) this.holdIfBusy(series);
        series.begun = series.signalled = false;
        series.startUs += (Math.floor(pastEndUs / series.periodUs) + 1) * series.periodUs;
      }
      const wakeUs = series.startUs - this.radio.wakeUs;
      series.open = nowUs >= wakeUs;
      this.anyOpen ||= series.open;
      const needsLook = series.holdUs > 0 && series.lengthUs < this.radio.longestAirtimeUs + LONGEST_GAP_US;
      if (needsLook && !series.begun && nowUs >= series.startUs) {
        series.begun = true;
        series.signalled = series !== replaced && this.radio.channel === "busy";
      }
      const looks = needsLook && !series.begun;
      const edgeUs = series.open ? series.startUs + (looks ? 0 : series.lengthUs) : wakeUs;
      this.nextEdgeUs = Math.min(this.nextEdgeUs, edgeUs);
    }
  }

  private holdIfBusy({ holdUs, signalled }: Series): void {
    if (holdUs === 0 || (this.radio.channel !== "busy" && !signalled)) return;
    this.holdEndUs = Math.max(this.held ? this.holdEndUs : 0, this.parts.queue.nowUs + holdUs);
  }
}
