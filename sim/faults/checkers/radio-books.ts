// The time that a radio must have been on, and the most that it may have been, by the rules of docs/abi.md alone.
import { ABI, ActionKind, SendStatus } from "../../../host/abi/abi.js";
import { CSMA } from "../../core/radio/ieee802154.js";
import type { RadioModel } from "../../core/radio/model.js";

const SHORTEST_PERIOD_US = 1000;
const LONGEST_PERIOD_US = 2 ** 30;
const FRACTION_STEPS = 65536;

/** In simulated microseconds. */
interface Series {
  /** Of the first window that has not ended. */
  opensUs: number;
  periodUs: number;
  lengthUs: number;
  holdUs: number;
}

/** A node's clock, as of its last event. */
export interface Clock {
  /** The simulated time that one of its microseconds takes. */
  tickUs: number;
  /** The simulated time at which it reads this. */
  timeOf(clockUs: number): number;
}

function seriesOf(data: Uint8Array, clock: Clock, nowUs: number): Series | undefined {
  if (data.length < ABI.windowsBytes) return undefined;
  const view = new DataView(data.buffer, data.byteOffset);
  const [start, period, fraction, length, hold] = [0, 4, 8, 12, 16].map((at) => view.getUint32(at, true));
  if (period < SHORTEST_PERIOD_US || period > LONGEST_PERIOD_US) return undefined;
  const periodUs = (period + (fraction % FRACTION_STEPS) / FRACTION_STEPS) * clock.tickUs;
  const lengthUs = Math.min(periodUs, length * clock.tickUs);
  const firstUs = clock.timeOf(start);
  const ended = Math.max(0, Math.floor((nowUs - firstUs - lengthUs) / periodUs) + 1);
  return { opensUs: firstUs + ended * periodUs, periodUs, lengthUs, holdUs: hold * clock.tickUs };
}

export class RadioBooks {
  /** The union of the times in which the module asked to listen: by `radio`, and in windows. */
  private listenedUs = 0;
  /** The sum of all else that may keep the radio on: holds, samples, sends and acknowledgements. */
  private allowedUs = 0;
  private settledUs = 0;
  private on = false;
  private series: (Series | undefined)[] = [];
  private aimedUs: number | undefined;
  /** From when the send that is under way needs the radio. */
  private sendUs: number | undefined;

  constructor(private readonly model: RadioModel) {}

  act(kind: number, a: number, data: Uint8Array, clock: Clock, nowUs: number): void {
    if (kind === ActionKind.radio) {
      this.settle(nowUs);
      this.on = a !== 0;
    } else if (kind === ActionKind.windows && a >= 0 && a < ABI.windowSeries) {
      this.settle(nowUs);
      this.series[a] = seriesOf(data, clock, nowUs);
    } else if (kind === ActionKind.sample) {
      this.allowedUs += Math.max(CSMA.ccaUs, a);
    } else if (kind === ActionKind.aim) {
      this.aimedUs = clock.timeOf(a) - CSMA.ccaUs - this.model.turnaroundUs;
    } else if (kind === ActionKind.send) {
      // The radio stays off while an aimed send waits for its time.
      this.sendUs ??= Math.max(nowUs, this.aimedUs ?? nowUs);
      this.aimedUs = undefined;
    }
  }

  sent(status: number, nowUs: number): void {
    if (status !== SendStatus.inUse) this.endSend(nowUs);
  }

  acknowledges(): void {
    this.allowedUs += this.model.turnaroundUs + this.model.ackAirtimeUs;
  }

  powerOff(nowUs: number): void {
    this.settle(nowUs);
    this.endSend(nowUs);
    // It may have been turning to acknowledge a frame.
    this.allowedUs += this.model.turnaroundUs;
    [this.on, this.series, this.aimedUs] = [false, [], undefined];
  }

  /** In seconds. Call once, at the end of the run. */
  close(nowUs: number): { least: number; most: number } {
    this.powerOff(nowUs);
    return { least: this.listenedUs / 1e6, most: (this.listenedUs + this.allowedUs) / 1e6 };
  }

  private endSend(nowUs: number): void {
    this.allowedUs += Math.max(0, nowUs - (this.sendUs ?? nowUs));
    this.sendUs = undefined;
  }

  /** Books the time up to now, in which nothing that the module asked for has changed. */
  private settle(nowUs: number): void {
    const spans: [fromUs: number, untilUs: number][] = this.on ? [[this.settledUs, nowUs]] : [];
    for (const series of this.series) {
      for (; series && series.opensUs <= nowUs; series.opensUs += series.periodUs) {
        const closesUs = series.opensUs + series.lengthUs;
        spans.push([series.opensUs, Math.min(nowUs, closesUs)]);
        if (closesUs > nowUs) break;
        this.allowedUs += series.holdUs;
      }
    }
    for (const [fromUs, untilUs] of spans.sort((a, b) => a[0] - b[0])) {
      this.listenedUs += Math.max(0, untilUs - Math.max(fromUs, this.settledUs));
      this.settledUs = Math.max(this.settledUs, untilUs);
    }
    this.settledUs = nowUs;
  }
}
