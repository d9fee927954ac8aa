import { Alarm, type EventQueue } from "../queue.js";
import type { PowerProfile } from "./chips.js";

export const RadioState = { sleep: 0, receive: 1, send: 2, unpowered: 3 } as const;

export interface EnergyUse {
  /** `sleep`, `receive` and `send` add up to the time that the node was powered. */
  seconds: Record<"sleep" | "receive" | "send" | "sensor", number>;
  joules: Record<"sleep" | "receive" | "send" | "sensor" | "cpu" | "motor", number>;
}

/** One node's battery. It keeps time in each state, in doubles, so that nothing wraps or rounds to zero. */
export class Meter {
  private radio: number = RadioState.unpowered;
  private sensorOn = false;
  private motorWatts = 0;
  private sinceUs = 0;
  private sleepUs = 0;
  private receiveUs = 0;
  private sendUs = 0;
  private sensorUs = 0;
  private motorJoules = 0;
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
    const radio = radioWatts[0] * this.sleepUs + radioWatts[1] * this.receiveUs + radioWatts[2] * this.sendUs;
    const recent = this.watts * (this.queue.nowUs - this.sinceUs);
    return (radio + sensorWatts * this.sensorUs + recent) / 1e6 + eventJoules * this.events + this.motorJoules;
  }

  get flat(): boolean {
    return this.spent >= this.capacity * (1 - 1e-9);
  }

  use(): EnergyUse {
    this.accrue();
    const { radioWatts, sensorWatts, eventJoules } = this.profile;
    const [sleep, receive, send, sensor] = [this.sleepUs, this.receiveUs, this.sendUs, this.sensorUs].map(
      (us) => us / 1e6,
    );
    return {
      seconds: { sleep, receive, send, sensor },
      joules: {
        sleep: sleep * radioWatts[0],
        receive: receive * radioWatts[1],
        send: send * radioWatts[2],
        sensor: sensor * sensorWatts,
        cpu: this.events * eventJoules,
        motor: this.motorJoules,
      },
    };
  }

  private get watts(): number {
    const { radioWatts, sensorWatts } = this.profile;
    return (radioWatts[this.radio] ?? 0) + (this.sensorOn ? sensorWatts : 0) + this.motorWatts;
  }

  private accrue(): void {
    const elapsedUs = this.queue.nowUs - this.sinceUs;
    this.sinceUs = this.queue.nowUs;
    if (this.radio === RadioState.receive) this.receiveUs += elapsedUs;
    else if (this.radio === RadioState.send) this.sendUs += elapsedUs;
    else if (this.radio === RadioState.sleep) this.sleepUs += elapsedUs;
    if (this.sensorOn) this.sensorUs += elapsedUs;
    this.motorJoules += (this.motorWatts * elapsedUs) / 1e6;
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
