import { type BoardSpec, type Load, LOADS } from "../../host/board/figures.js";
import { CHIPS } from "../core/energy/chips.js";
import type { EnergyUse, Gauge } from "../core/energy/meter.js";
import { Alarm, type EventQueue } from "../core/queue.js";
import type { Battery } from "../scenario.js";

/** `sleep` is drawn whenever the board has power, and the others on top of it. */
const DRAWS = ["sleep", "sensor", ...LOADS] as const;
export const Draw = Object.fromEntries(DRAWS.map((name, i) => [name, i])) as Record<(typeof DRAWS)[number], number>;

/** What goes on while a board sleeps, and so is billed as sleep. */
export const STANDING: readonly Load[] = ["slowRc", "rtc", "watchdog"];
/** A battery counts as flat once it could not bear every load for this long. */
const LAST_US = 1;
/** From the board's regulator. At just 3 V, the rounding of a chip's converter could read as less than full. */
const MAINS_VOLTS = 3.3;

/** By `Draw`. A scenario's `battery` overrides the board's currents. */
export function boardWatts({ milliamps }: BoardSpec, battery: Battery): Float64Array {
  const chip = battery.chip && CHIPS[battery.chip];
  const all = { ...milliamps, sensor: battery.sensorMa };
  for (const name of ["sleep", "receive", "send", "cpu"] as const) {
    all[name] = battery[`${name}Ma`] ?? chip?.[`${name}Ma`] ?? all[name];
  }
  return Float64Array.from(DRAWS, (name) => (all[name] * battery.volts) / 1000);
}

/** A board's battery. A switching may be given ahead of its time, which spares the queue an alarm for it. */
export class BoardMeter implements Gauge {
  /** For each draw: the microseconds of its earlier stretches, and the ends of its latest. */
  private readonly totalUs = new Float64Array(DRAWS.length);
  private readonly fromUs = new Float64Array(DRAWS.length);
  private readonly untilUs = new Float64Array(DRAWS.length);
  private readonly mostWatts: number;
  private readonly check = new Alarm(() => this.review());

  constructor(
    private readonly queue: EventQueue,
    private readonly watts: Float64Array,
    readonly capacity: number,
    private readonly onFlat: () => void,
  ) {
    this.mostWatts = watts.reduce((sum, one) => sum + one, 0);
  }

  powerOn(): void {
    this.on(Draw.sleep);
    this.review();
  }

  powerOff(): void {
    for (let draw = 0; draw < DRAWS.length; draw++) this.off(draw);
    this.queue.cancel(this.check);
  }

  on(draw: number, atUs = this.queue.nowUs): void {
    const { fromUs, untilUs } = this;
    // A stretch that was called off before it began is empty, wherever it lies.
    if (atUs > untilUs[draw] || untilUs[draw] === fromUs[draw]) {
      this.totalUs[draw] += untilUs[draw] - fromUs[draw];
      fromUs[draw] = atUs;
    }
    untilUs[draw] = Infinity;
  }

  off(draw: number, atUs = this.queue.nowUs): void {
    this.untilUs[draw] = Math.max(this.fromUs[draw], Math.min(this.untilUs[draw], atUs));
  }

  /** For a burst that is too short to be worth an alarm. */
  spend(draw: number, forUs: number): void {
    this.totalUs[draw] += forUs;
  }

  /** How long it has been on, to now. */
  seconds(draw: number): number {
    return (this.totalUs[draw] + Math.max(0, Math.min(this.queue.nowUs, this.untilUs[draw]) - this.fromUs[draw])) / 1e6;
  }

  joules(draw: number): number {
    return this.seconds(draw) * this.watts[draw];
  }

  get spent(): number {
    let joules = 0;
    for (let draw = 0; draw < DRAWS.length; draw++) joules += this.joules(draw);
    return joules;
  }

  /** As a board's core reads it: two cells that fall from 3 V to 2 V in step with their charge. */
  get volts(): number {
    if (this.capacity === Infinity) return MAINS_VOLTS;
    return 2 + Math.max(0, 1 - this.spent / this.capacity);
  }

  get flat(): boolean {
    return this.sureUs < LAST_US;
  }

  use(): EnergyUse {
    const [powered, receive, send, sensor] = [Draw.sleep, Draw.receive, Draw.send, Draw.sensor].map((draw) =>
      this.seconds(draw),
    );
    const joules = {
      sleep: STANDING.reduce((sum, load) => sum + this.joules(Draw[load]), this.joules(Draw.sleep)),
      // The radio cannot work without the crystal.
      receive: receive * (this.watts[Draw.receive] + this.watts[Draw.crystal]),
      send: send * (this.watts[Draw.send] + this.watts[Draw.crystal]),
      sensor: this.joules(Draw.sensor),
      cpu: this.joules(Draw.cpu),
      motor: 0,
    };
    const peripherals = Object.values(joules).reduce((rest, part) => rest - part, this.spent);
    return { seconds: { sleep: powered - receive - send, receive, send, sensor }, joules: { ...joules, peripherals } };
  }

  /** How long the battery lasts, whatever is switched on. */
  private get sureUs(): number {
    return ((this.capacity - this.spent) / this.mostWatts) * 1e6;
  }

  private review(): void {
    if (this.flat) this.onFlat();
    else if (this.capacity < Infinity) this.queue.setAfter(this.check, this.sureUs);
  }
}
