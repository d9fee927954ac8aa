import { Alarm, type EventQueue } from "../queue.js";
import type { PowerProfile } from "./chips.js";

export const RadioState = { sleep: 0, receive: 1, send: 2, unpowered: 3 } as const;

// A meter's sums begin with the microseconds in each RadioState.
const SENSOR_US = 4;
const MOTOR_JOULES = 5;
/** The time up to which the others have been summed. */
const SINCE_US = 6;

export interface EnergyUse {
  /** `sleep`, `receive` and `send` add up to the time that the node was powered. */
  seconds: Record<"sleep" | "receive" | "send" | "sensor", number>;
  joules: Record<"sleep" | "receive" | "send" | "sensor" | "cpu" | "motor", number> & {
    /** On a board: its fast clocks, UART, flash and the like. */
    peripherals?: number;
  };
}

/** What can be read of a battery. */
export interface Gauge {
  /** Joules. Infinity on mains. */
  readonly capacity: number;
  /** Joules, to now. */
  readonly spent: number;
  readonly flat: boolean;
  use(): EnergyUse;
}

/** One node's battery. It keeps time in each state, in doubles, so that nothing wraps or rounds to zero. */
export class Meter implements Gauge {
  private radio: number = RadioState.unpowered;
  private sensorOn = false;
  private motorWatts = 0;
  /** As fields these would begin as integers, and V8 would rebuild every meter as each became a double. */
  private readonly sums = new Float64Array(SINCE_US + 1);
  private events = 0;
  /** Until it has had this many events, the node cannot run flat before the end of the run, whatever it does. */
  private safeEvents = -1;
  private flatAlarm: Alarm | undefined;

  constructor(
    private readonly queue: EventQueue,
    private readonly endUs: number,
    private readonly profile: PowerProfile,
    readonly capacity: number,
    private readonly onFlat: () => void,
  ) {}

  setRadio(state: number): void {
    if (state === this.radio) return;
    this.accrue();
    this.radio = state;
    if (this.events > this.safeEvents) this.review();
  }

  setSensor(on: boolean): void {
    this.accrue();
    this.sensorOn = on;
    if (this.events > this.safeEvents) this.review();
  }

  setMotor(watts: number): void {
    this.accrue();
    this.motorWatts = watts;
    this.review();
  }

  countEvent(): void {
    if (++this.events > this.safeEvents) this.review();
  }

  /**
   * Joules, to now. The last event may overdraw the battery, by less than one event's cost. Reading it changes no sum,
   * so a run that is recorded rounds just as one that is not.
   */
  get spent(): number {
    const { radioWatts, sensorWatts, eventJoules } = this.profile;
    const { sums } = this;
    const radio = radioWatts[0] * sums[0] + radioWatts[1] * sums[1] + radioWatts[2] * sums[2];
    const recent = this.watts * (this.queue.nowUs - sums[SINCE_US]);
    return (radio + sensorWatts * sums[SENSOR_US] + recent) / 1e6 + eventJoules * this.events + sums[MOTOR_JOULES];
  }

  get flat(): boolean {
    return this.spent >= this.capacity * (1 - 1e-9);
  }

  use(): EnergyUse {
    this.accrue();
    const { radioWatts, sensorWatts, eventJoules } = this.profile;
    const { sums } = this;
    const sleep = sums[RadioState.sleep] / 1e6;
    const receive = sums[RadioState.receive] / 1e6;
    const send = sums[RadioState.send] / 1e6;
    const sensor = sums[SENSOR_US] / 1e6;
    return {
      seconds: { sleep, receive, send, sensor },
      joules: {
        sleep: sleep * radioWatts[0],
        receive: receive * radioWatts[1],
        send: send * radioWatts[2],
        sensor: sensor * sensorWatts,
        cpu: this.events * eventJoules,
        motor: sums[MOTOR_JOULES],
      },
    };
  }

  private get watts(): number {
    const { radioWatts, sensorWatts } = this.profile;
    return (radioWatts[this.radio] ?? 0) + (this.sensorOn ? sensorWatts : 0) + this.motorWatts;
  }

  private accrue(): void {
    const { sums } = this;
    const elapsedUs = this.queue.nowUs - sums[SINCE_US];
    sums[SINCE_US] = this.queue.nowUs;
    sums[this.radio] += elapsedUs;
    if (this.sensorOn) sums[SENSOR_US] += elapsedUs;
    sums[MOTOR_JOULES] += (this.motorWatts * elapsedUs) / 1e6;
  }

  /** Sets the alarm for the very moment at which the present draw empties the battery. */
  private review(): void {
    const { radioWatts, sensorWatts, eventJoules } = this.profile;
    const left = this.capacity - this.spent;
    const mostWatts = Math.max(radioWatts[0], radioWatts[1], radioWatts[2]) + sensorWatts + this.motorWatts;
    const spare = left - (mostWatts * (this.endUs - this.queue.nowUs)) / 1e6;
    // A small integer is kept in the object itself, where a double would cost each event a cache miss.
    this.safeEvents = spare > 0 ? this.events + (Math.min(spare / eventJoules, 2 ** 30) | 0) : -1;

    const flatUs = this.queue.nowUs + (left > 0 ? (left / this.watts) * 1e6 : 0);
    if (this.radio !== RadioState.unpowered && flatUs < this.endUs) {
      this.queue.set((this.flatAlarm ??= new Alarm(this.onFlat)), flatUs);
    } else if (this.flatAlarm) {
      this.queue.cancel(this.flatAlarm);
    }
  }
}
