import { Failure } from "../../base/errors.js";
import { mix32 } from "../../base/random.js";
import { ActionKind, EventKind, NO_DATA, type NodeRuntime } from "../../host/abi/abi.js";
import { Drive } from "./drive.js";
import { Meter } from "./energy/meter.js";
import { LIMITS } from "./limits.js";
import { SimNode } from "./node.js";
import { Alarm } from "./queue.js";
import { Mac } from "./radio/mac.js";
import { Scanner } from "./sensing/scanner.js";
import type { PlacedNode } from "./site.js";
import { digestOf } from "./trace-hash.js";
import type { World } from "./world.js";

/** A node that is no particular board: its firmware takes no time. */
export class InstantNode extends SimNode {
  readonly meter: Meter;
  readonly mac: Mac;
  private stored = NO_DATA;
  private scanner: Scanner | undefined;
  private drive: Drive | undefined;
  private readonly timer = new Alarm(() => this.deliver(EventKind.timer));
  private lastPostUs = -1;
  private postsInInstant = 0;
  /** When the last frame that the firmware was given began. */
  private frameStartUs = 0;
  private timestampsOwed = 0;

  constructor(
    world: World,
    spec: PlacedNode,
    private readonly runtime: NodeRuntime,
  ) {
    super(world, spec);
    this.meter = new Meter(world.queue, world.endUs, world.power, world.site.capacityOf(spec), () => this.powerOff());
    this.mac = new Mac(this, world.medium, world.queue);
  }

  get awake(): boolean {
    return this.scanner?.on ?? false;
  }

  /** What its own clock reads now. */
  get clockUs(): number {
    return this.clockAt(this.world.queue.nowUs);
  }

  /** The simulated time that a microsecond of its clock takes. */
  get tickUs(): number {
    return 1 / this.clockRate;
  }

  /** When its clock reads this, within half a turn of now. */
  timeOf(clockUs: number): number {
    return this.world.queue.nowUs + ((clockUs - this.clockUs) | 0) * this.tickUs;
  }

  powerOn(): void {
    if (this.alive || this.meter.flat) return;
    const { queue, site } = this.world;
    if (this.boots > 0) this.runtime.reset();
    this.beginLife();
    this.world.clocks[2 * this.index + 1] = queue.nowUs - (site.scenario.clock.start * 1e6) / this.clockRate;
    this.mac.update();
    this.world.changed(this);
    for (const { tag, data } of this.world.settings(this.index)) this.deliver(EventKind.setting, tag, 0, data);
    const seed = mix32(this.chance("boot") * 2 ** 32 + this.boots);
    this.deliver(EventKind.boot, seed | 0, 0, this.stored);
  }

  powerOff(): void {
    if (!this.alive) return;
    this.endLife();
    this.world.queue.cancel(this.timer);
    this.drive?.stop();
    this.scanner?.power(false);
    this.meter.setSensor(false);
    this.mac.powerOff();
    this.world.changed(this);
  }

  /** Runs the firmware on an event. Never call it from an action or a report: use `post`. */
  deliver(kind: number, a = 0, b = 0, data = NO_DATA, digest = digestOf(data)): void {
    if (!this.alive) return;
    const { world } = this;
    const { event } = world;
    event.kind = kind;
    event.nowUs = this.clockUs;
    event.a = a;
    event.b = b;
    event.data = data;
    if (kind !== EventKind.setting) this.meter.countEvent();
    this.noteEvent(event, digest);
    world.running = this;
    this.runtime.deliver(event, world.act);
    world.running = undefined;
    this.noteFinished();
  }

  /** Gives the firmware a frame, whose first bit came at `startUs`. */
  receive(addresses: number, dbm: number, payload: Uint8Array, startUs: number, digest = digestOf(payload)): void {
    this.frameStartUs = startUs;
    this.deliver(EventKind.frame, addresses, dbm, payload, digest);
    // At once, as another frame may come in this same instant.
    for (let owed = this.timestampsOwed; owed > 0; owed--) {
      this.timestampsOwed--;
      this.deliver(EventKind.timestamp, this.clockAt(startUs) | 0);
    }
  }

  command(tag: number, data: Uint8Array): void {
    this.post(EventKind.command, tag, 0, data);
  }

  override navigate(tag: number, data: Uint8Array): void {
    this.deliver(EventKind.command, tag, 0, data);
  }

  override lookAgain(): void {
    this.scanner?.lookAgain();
  }

  /** Delivers an event at this same instant, once the running one has ended. */
  post(kind: number, a = 0, b = 0, data = NO_DATA): void {
    const { queue, site } = this.world;
    this.postsInInstant = queue.nowUs === this.lastPostUs ? this.postsInInstant + 1 : 0;
    this.lastPostUs = queue.nowUs;
    if (this.postsInInstant > LIMITS.eventsInOneInstant) {
      const cause = `its actions led to ${LIMITS.eventsInOneInstant} events with no time passing`;
      throw new Failure(`${site.scenario.name}: node ${this.spec.id} is stuck at ${queue.seconds} s: ${cause}`);
    }
    const life = this.boots;
    queue.once(queue.nowUs, () => life === this.boots && this.deliver(kind, a, b, data));
  }

  act(kind: number, a: number, b: number, data: Uint8Array): void {
    const { world } = this;
    const digest = digestOf(data);
    this.noteAction(kind, a, b, data, digest);
    switch (kind) {
      case ActionKind.send:
        return this.mac.send(a, b, data, digest);
      case ActionKind.timer:
        return this.setTimer(a);
      case ActionKind.radio:
        return this.mac.listen(a !== 0);
      case ActionKind.sample:
        return this.mac.sample(a);
      case ActionKind.sensor:
        return this.setSensor(a !== 0);
      case ActionKind.move:
        (this.drive ??= new Drive(world, this)).move(a, b);
        return this.lookAgain();
      case ActionKind.halt:
        return (this.drive ??= new Drive(world, this)).halt();
      case ActionKind.store:
        this.stored = data.slice();
        return;
      case ActionKind.report:
        return this.noteReport(a, data);
      case ActionKind.measure: {
        const { spent, capacity } = this.meter;
        const share = Math.max(0, 1 - spent / capacity);
        // A board cannot tell mains from a full battery of the usual size.
        const full = capacity < Infinity ? capacity : world.site.scenario.battery.joules;
        const joules = Math.min(2 ** 31 - 1, Math.floor(share * full));
        return this.post(EventKind.battery, Math.round(share * 0xffff), joules);
      }
      case ActionKind.windows:
        return this.mac.keepWindows(a, data);
      case ActionKind.aim:
        return this.mac.aim(a, b);
      case ActionKind.timestamp:
        if (world.event.kind === EventKind.frame) this.timestampsOwed++;
        else this.post(EventKind.timestamp, this.clockAt(this.frameStartUs) | 0);
    }
  }

  private clockAt(timeUs: number): number {
    return ((timeUs - this.clockZeroUs) * this.clockRate) >>> 0;
  }

  private get clockZeroUs(): number {
    return this.world.clocks[2 * this.index + 1];
  }

  private setTimer(delayUs: number): void {
    const { queue } = this.world;
    if (delayUs < 0) return queue.cancel(this.timer);
    // Aim at the middle of the clock's tick, so that rounding never makes the timer early.
    const ticks = Math.floor((queue.nowUs - this.clockZeroUs) * this.clockRate) + Math.max(1, delayUs) + 0.5;
    queue.set(this.timer, this.clockZeroUs + ticks / this.clockRate);
  }

  private setSensor(on: boolean): void {
    if (on === this.awake) return;
    const { queue, readings, site } = this.world;
    const periodUs = (site.scenario.sensing.period * 1e6) / this.clockRate;
    this.scanner ??= new Scanner(this, readings, queue, periodUs, this.chance("scan phase") * periodUs);
    this.scanner.power(on);
    this.meter.setSensor(on);
    this.world.changed(this);
  }
}
