import { Random } from "../../base/random.js";
import { gatewayIds } from "../../station/network/gateways.js";
import { type Air, airOf, type Flight, type Receiver, type Transmission } from "../board/air.js";
import { Draw } from "../board/meter.js";
import { BoardNode } from "../board/node.js";
import type { PlacedNode } from "../core/site.js";
import type { World } from "../core/world.js";
import { Cable } from "./cable.js";
import { failureAt } from "./failure.js";
import type { Flasher } from "./flasher.js";
import { frameOf, packetOf } from "./packets.js";
import { actionOf, eventOf, trapOf, wordAt } from "./probe.js";
import type { Antenna, Chip } from "./wiring.js";

/** The core's functions that begin an event, serve an action, and end an event. */
export const PROBED = ["module_deliver", "serve_action", "survive"] as const;

/** What to do when a node's processor reaches a function, by its name. */
export type Probes = Record<string, (node: ChipNode) => void>;

/** A board whose chip runs the image. Observers are told of events and actions as a debug probe would see them. */
export class ChipNode extends BoardNode implements Receiver {
  readonly chip: Chip;
  readonly emulated = true;
  readonly mayHear = true;
  /** Bytes that it has sent down its serial line. */
  serialBytes = 0;
  private readonly air: Air;
  private cable: Cable | undefined;
  private toHost = (byte: number): void => this.cable?.fromChip(byte);
  private flight: Flight | undefined;
  private isNew = true;
  private heardLast = -1;
  /** The core's count, and the sum of those that restarts have cleared. */
  private readonly droppedAt: number;
  private droppedInLife = 0;
  private droppedEarlier = 0;

  constructor(world: World, spec: PlacedNode, flasher: Flasher, key: Uint8Array, probes: Probes = {}) {
    super(world, spec);
    const { queue, site } = world;
    const random = new Random(site.scenario.seed, `chip ${this.index}`);
    const watchers = new Map(
      Object.entries<Probes[string]>({ ...probes, ...this.ownProbes() }).map(([name, probe]) => [
        flasher.addressOf(name),
        probe,
      ]),
    );
    this.air = airOf(world);
    this.air.receivers[this.index] = this;
    this.droppedAt = flasher.addressOf("dropped_frames");
    if (gatewayIds(site.scenario).includes(spec.id) || spec.path) {
      this.cable = new Cable(
        queue,
        (byte) => this.chip.serialIn(byte),
        (tag, data) => this.noteCabled(tag, data),
      );
    }
    this.chip = flasher.flash(world.settings(this.index), key, {
      queue,
      antenna: this.antenna(),
      clockRate: this.clockRate,
      serial: (byte) => {
        this.serialBytes++;
        this.toHost(byte);
      },
      load: (load, on) => (on ? this.meter.on(Draw[load]) : this.meter.off(Draw[load])),
      supplyVolts: () => this.meter.volts,
      random: (stream) => (stream ? this.entropy : random).next(),
      reached: (address) => watchers.get(address)!(this),
      explain: ({ message }) => failureAt(world, message, "node", spec.id),
      restarted: () => {
        this.endRun();
        // A new nRF52 resets itself once before its module starts, having opened its debug port.
        if (this.isNew) this.isNew = false;
        else this.noteRestart();
      },
    });
  }

  get droppedFrames(): number {
    return this.droppedEarlier + this.droppedInLife;
  }

  command(tag: number, data: Uint8Array): void {
    this.cable?.command(tag, data);
  }

  /** Gives its serial line to another host, so that `command` no longer reaches it. */
  plugInto(toHost: (byte: number) => void): void {
    this.cable = undefined;
    this.toHost = toHost;
  }

  frameBegins({ frame, packet }: Transmission, dbm: number): boolean {
    const { lastPacket } = this.air;
    if (!lastPacket) return false;
    this.chip.frameBegins(packet ?? packetOf(frame, lastPacket), dbm);
    return true;
  }

  frameEnds({ frame }: Transmission, _dbm: number, intact: boolean): void {
    this.heardLast = frame.sender;
    this.chip.frameEnds(intact);
  }

  protected start(): void {
    this.chip.powerOn();
  }

  protected stop(): void {
    this.chip.powerOff();
    this.endRun();
  }

  private endRun(): void {
    this.cable?.reset();
    this.droppedEarlier += this.droppedInLife;
    this.droppedInLife = 0;
  }

  private ownProbes(): Record<(typeof PROBED)[number], () => void> {
    return {
      module_deliver: () => this.eventBegins(eventOf(this.chip)),
      serve_action: () => this.actionTaken(...actionOf(this.chip)),
      survive: () => {
        this.isNew = false;
        const trap = trapOf(this.chip);
        if (trap !== undefined) throw failureAt(this.world, `the module trapped (${trap})`, "node", this.spec.id);
        this.droppedInLife = wordAt(this.chip, this.droppedAt);
        this.eventEnds();
      },
    };
  }

  private antenna(): Antenna {
    const { air, index } = this;
    return {
      listen: (on) => air.listen(index, on),
      signalDbm: () => 10 * Math.log10(air.milliwattsAt(index)),
      begin: (packet) => (this.flight = air.begin({ frame: frameOf(packet, index, this.heardLast), packet })),
      end: (whole) => air.end(this.flight!, whole),
    };
  }
}
