import { ActionKind, EventKind, NO_DATA, ReadingUnit } from "../../../host/abi/abi.js";
import type { TaggedBytes } from "../../../host/records/layout.js";
import { encodeReadings } from "../../core/sensing/source.js";
import type { PlacedNode } from "../../core/site.js";
import type { World } from "../../core/world.js";
import { airOf } from "../air.js";
import { Draw } from "../meter.js";
import { ModelMac } from "./mac.js";
import { NEVER, type Parts } from "./parts.js";
import { ModelRadio } from "./radio.js";
import type { ModelStore } from "./store.js";
import { TagSensor } from "./tag-sensor.js";
import { lineBytes, ModelUart } from "./uart.js";

const SECOND_US = 1_000_000;
const ARRIVAL_DELAY_US = 100_000;
const FULL_SHARE = 0xffff;
/** The bodies of notices. Each begins with the time. */
const STATUS_BYTES = 8 + 19;
const REPORT_HEAD_BYTES = 8 + 4;

/** What the core's loop polls, in its order. */
const Poll = {
  command: 0,
  sent: 1,
  frame: 2,
  timestamp: 3,
  sample: 4,
  timer: 5,
  scan: 6,
  battery: 7,
  arrival: 8,
  status: 9,
};

export const STATUS_LINE_BYTES = lineBytes(STATUS_BYTES);
export const reportLineBytes = (dataBytes: number): number => lineBytes(REPORT_HEAD_BYTES + dataBytes);

export type StartCause = "power or reset" | "watchdog";

/** Writes a modelled board's frames for it, where a host wants the very bytes. It must book each with the UART. */
export interface Speaker {
  started(cause: StartCause): void;
  status(): void;
  report(tag: number, data: Uint8Array): void;
}

export interface CoreHost {
  world: World;
  spec: PlacedNode;
  clockRate: number;
  /** 32 bits from the hardware generator. */
  random(): number;
  store: ModelStore;
  /** The newest of each tag that a host has sent, and the core has not yet taken. */
  commands: Map<number, Uint8Array>;
  /** Starts an event. The core is not polled until it has ended. */
  deliver(kind: number, a?: number, b?: number, data?: Uint8Array, digest?: number): true;
  /** A report's last byte leaves the serial line at this time. */
  reported(tag: number, data: Uint8Array, atUs: number): void;
  /** If there is one, it also replies to commands. */
  speaker: Speaker | undefined;
}

/** boards/core/main.c and node.c, for one life of a board: which event comes next, and what each action does. */
export class ModelCore {
  readonly mac: ModelMac;
  readonly uart: ModelUart;
  private readonly sensor: TagSensor;
  private readonly settings: TaggedBytes[];
  private booted = false;
  private next = Poll.command;
  private radioOn = false;
  private heldForSample = false;
  private measuresOwed = 0;
  private timestampsOwed = 0;
  /** The board's clock at the first bit of the last frame that the module was given. */
  private frameBeganUs = 0;
  private timerUs = NEVER;
  private arrivalUs = NEVER;
  private statusUs: number;
  private seconds = 0;

  constructor(
    private readonly parts: Parts,
    private readonly host: CoreHost,
  ) {
    const { world, spec, clockRate, random } = host;
    const { queue, medium, site } = world;
    this.settings = world.settings(spec.index);
    const radio = new ModelRadio(parts, airOf(world), medium.model, spec.index);
    const recorded = site.recording && (() => world.readings.read(world.nodes[spec.index]));
    this.sensor = new TagSensor(queue, this.settings, clockRate, recorded);
    this.mac = new ModelMac(parts, radio, this.sensor, random(), spec);
    this.uart = new ModelUart(parts);
    this.statusUs = queue.nowUs + SECOND_US / clockRate;
    parts.crystal.calibrate();
  }

  /** When the loop must next turn. */
  get dueUs(): number {
    if (this.host.commands.size > 0) return 0;
    if (this.mac.holdsEvents) return Math.min(this.mac.dueUs, this.statusUs);
    if (this.measuresOwed > 0 || this.timestampsOwed > 0) return 0;
    return Math.min(this.mac.dueUs, this.sensor.dueUs, this.timerUs, this.arrivalUs, this.statusUs);
  }

  /** Goes on with this turn of the loop. True if that started an event, and false if the turn is over. */
  poll(): boolean {
    this.mac.keepWindows();
    if (!this.booted) return this.boot();
    if (this.heldForSample) this.updateReceiver();
    this.heldForSample = false;
    // Most turns that follow an event find nothing.
    if (!this.mac.sending && this.parts.queue.nowUs < this.dueUs) this.next = Poll.status;
    while (this.next < Poll.status) if (this.pollOne(this.next++)) return true;
    this.next = Poll.command;
    if (this.parts.queue.nowUs >= this.statusUs) this.onSecond();
    return false;
  }

  /** `eventUs` is when the event began. Gives the time for which the action stalls the processor. */
  serve(kind: number, a: number, b: number, data: Uint8Array, digest: number, eventUs: number): number {
    const { host } = this;
    const { queue, meter } = this.parts;
    if (kind === ActionKind.send) this.mac.send(a, b, data, digest);
    else if (kind === ActionKind.sample) this.mac.sample(Math.max(0, a));
    else if (kind === ActionKind.windows) this.mac.replaceWindows(a, data);
    else if (kind === ActionKind.aim) this.mac.aim(a, Math.max(0, b));
    else if (kind === ActionKind.timestamp) this.timestampsOwed++;
    else if (kind === ActionKind.timer) this.timerUs = a < 0 ? NEVER : eventUs + a / host.clockRate;
    else if (kind === ActionKind.move) this.arrivalUs = queue.nowUs + ARRIVAL_DELAY_US;
    else if (kind === ActionKind.halt) this.arrivalUs = queue.nowUs;
    else if (kind === ActionKind.measure) this.measuresOwed++;
    else if (kind === ActionKind.report) this.report(a, data);
    else if (kind === ActionKind.store) {
      const stallUs = host.store.write(data, meter.volts);
      meter.spend(Draw.flash, stallUs);
      return stallUs;
    } else {
      if (kind === ActionKind.radio) this.radioOn = a !== 0;
      else this.sensor.power(a !== 0, eventUs);
      this.updateReceiver();
    }
    return 0;
  }

  private boot(): true {
    const { host } = this;
    const setting = this.settings.shift();
    if (setting) return host.deliver(EventKind.setting, setting.tag, 0, setting.data);
    this.booted = true;
    return host.deliver(EventKind.boot, host.random(), 0, host.store.open());
  }

  private pollOne(what: number): boolean {
    const { host, mac } = this;
    const { nowUs } = this.parts.queue;
    switch (what) {
      case Poll.command:
        return host.commands.size > 0 && this.takeCommand();
      case Poll.sent: {
        const status = mac.takeSent();
        if (status === undefined && mac.holdsEvents) this.next = Poll.status;
        return status !== undefined && host.deliver(EventKind.sent, status, mac.transmissions);
      }
      case Poll.frame:
        return this.timestampsOwed === 0 && this.takeFrame();
      case Poll.timestamp:
        if (this.timestampsOwed === 0) return false;
        this.timestampsOwed--;
        return host.deliver(EventKind.timestamp, this.frameBeganUs | 0);
      case Poll.sample: {
        const busy = mac.takeSample();
        this.heldForSample = busy === true;
        return busy !== undefined && host.deliver(EventKind.channel, Number(busy));
      }
      case Poll.timer:
        if (nowUs < this.timerUs) return false;
        this.timerUs = NEVER;
        return host.deliver(EventKind.timer);
      case Poll.scan:
        return nowUs >= this.sensor.dueUs && this.takeScan();
      case Poll.battery:
        return this.measuresOwed > 0 && this.measure();
      default:
        if (nowUs < this.arrivalUs) return false;
        this.arrivalUs = NEVER;
        return host.deliver(EventKind.arrival, ...this.toldPlaceMm());
    }
  }

  private toldPlaceMm(): [number, number] {
    const { survey } = this.host.world.site;
    const { x, y } = survey.nodes[this.host.spec.index];
    return survey.toMillimetres([x, y], "nodes");
  }

  private takeCommand(): true {
    const { commands } = this.host;
    const [[tag, data]] = commands;
    commands.delete(tag);
    if (!this.host.speaker) this.uart.write(0);
    return this.host.deliver(EventKind.command, tag, 0, data);
  }

  private takeFrame(): boolean {
    const heard = this.mac.inbox.take();
    if (!heard) return false;
    if (!this.radioOn && !heard.inWindow) {
      this.mac.keepWindows();
      return false;
    }
    const { source, destination, payload, digest } = heard.frame;
    this.frameBeganUs = this.parts.clock.readAt(heard.beganUs);
    return this.host.deliver(EventKind.frame, source | (destination << 16), heard.dbm, payload, digest);
  }

  private takeScan(): boolean {
    const listened = this.sensor.listening;
    const readings = this.sensor.takeScan();
    if (this.sensor.listening !== listened) this.updateReceiver();
    if (!readings) return false;
    return this.host.deliver(
      EventKind.scan,
      ReadingUnit.centiDbm,
      0,
      readings.length > 0 ? encodeReadings(readings) : NO_DATA,
    );
  }

  /** The core knows the battery only by its voltage. */
  private measure(): true {
    const { meter, board } = this.parts;
    const share = Math.floor(Math.min(1, meter.volts - 2) * FULL_SHARE);
    this.measuresOwed--;
    return this.host.deliver(EventKind.battery, share, Math.floor((share * board.batteryJoules) / FULL_SHARE));
  }

  private report(tag: number, data: Uint8Array): void {
    if (this.host.speaker) return this.host.speaker.report(tag, data);
    const leftUs = this.uart.write(REPORT_HEAD_BYTES + data.length);
    if (leftUs !== undefined) this.host.reported(tag, data, leftUs);
  }

  private onSecond(): void {
    const { board, crystal } = this.parts;
    this.statusUs += SECOND_US / this.host.clockRate;
    this.parts.interrupt(STATUS_LINE_BYTES * board.costs.noticeByte, false);
    if (this.host.speaker) this.host.speaker.status();
    else this.uart.write(STATUS_BYTES);
    if (++this.seconds % board.clocks.calibrationSeconds === 0) crystal.calibrate();
  }

  private updateReceiver(): void {
    this.mac.listen(this.radioOn, this.sensor.listening);
  }
}
