import { ABI } from "../../../host/abi/abi.js";
import { Alarm } from "../../core/queue.js";
import { CSMA } from "../../core/radio/ieee802154.js";
import type { Frame } from "../../core/radio/medium.js";
import { digestOf } from "../../core/trace-hash.js";
import type { World } from "../../core/world.js";
import type { Flight } from "../air.js";
import { BEACON_PORT, type TagAntenna } from "../tag-antenna.js";
import type { Tag } from "../tags.js";
import { SETTLE_US } from "./radio.js";

/** A board that runs `beacon` as a tag: in each period it backs off, starts its radio, assesses the channel and sends. */
export class ModelTag implements Tag {
  private readonly frame: Frame;
  private readonly periodUs: number;
  private readonly startUs: number;
  private readonly rampUs: number;
  private dueUs: number;
  private backoffs = 0;
  private flight: Flight | undefined;
  private next = this.assess;
  private readonly step = new Alarm(() => this.next());

  constructor(
    private readonly world: World,
    private readonly antenna: TagAntenna,
  ) {
    const { site, queue } = world;
    const { clocks, radio, costs } = site.scenario.board!;
    const { sender, address: source, random } = antenna;
    const payload = Uint8Array.of(BEACON_PORT);
    const head = { sender, source, destination: ABI.broadcast, sequence: 0 };
    this.frame = { ...head, payload, digest: digestOf(payload), acknowledges: -1 };
    const drift = site.scenario.clock.driftPpm * 1e-6 * random.between(-1, 1);
    this.periodUs = (site.deployment.sensing.tagPeriod! * 1e6) / (1 + drift);
    this.startUs = clocks.crystalWaitUs + SETTLE_US + costs.turn;
    this.rampUs = costs.radioSwitch + radio.rampUs;
    this.dueUs = queue.nowUs + costs.boot + random.next() * this.periodUs;
    this.backOff(this.dueUs);
  }

  powerOff(): void {
    this.world.queue.cancel(this.step);
    if (this.flight) this.antenna.end(this.flight, false);
  }

  private backOff(fromUs: number): void {
    const periods = this.antenna.random.below(1 << Math.min(CSMA.minExponent + this.backoffs, CSMA.maxExponent));
    this.next = this.assess;
    this.world.queue.set(this.step, fromUs + periods * CSMA.backoffUs + this.startUs);
  }

  private assess(): void {
    const { queue, medium } = this.world;
    if (this.antenna.milliwattsHere < medium.model.interference!.busyMw) {
      this.next = this.begin;
      queue.setAfter(this.step, this.rampUs);
    } else if (++this.backoffs > CSMA.maxBackoffs) {
      this.finish();
    } else {
      this.backOff(queue.nowUs);
    }
  }

  private begin(): void {
    this.flight = this.antenna.begin(this.frame);
    this.next = this.finish;
    this.world.queue.setAfter(this.step, this.world.medium.model.airtimeUs(this.frame.payload.length));
  }

  /** A beacon that fell due meanwhile follows at once. */
  private finish(): void {
    if (this.flight) this.antenna.end(this.flight, true);
    this.flight = undefined;
    this.backoffs = 0;
    this.frame.sequence = (this.frame.sequence + 1) & 0xff;
    this.dueUs += this.periodUs;
    this.backOff(Math.max(this.dueUs, this.world.queue.nowUs));
  }
}
