import { mix32, streamKey } from "../../base/random.js";
import type { NodeEvent } from "../../host/abi/abi.js";
import type { Body } from "./body.js";
import type { Gauge } from "./energy/meter.js";
import type { PlacedNode } from "./site.js";
import type { World } from "./world.js";

/** The hardware around one copy of the firmware. It passes events in and carries actions out; it decides nothing. */
export abstract class SimNode {
  readonly index: number;
  readonly address: number;
  alive = false;
  abstract readonly meter: Gauge;
  /** When it was powered, in seconds. The last stretch ends at Infinity while it lives. */
  readonly lives: [from: number, until: number][] = [];
  /** How many lives it has begun, forgotten ones too. */
  boots = 0;

  constructor(
    protected readonly world: World,
    readonly spec: PlacedNode,
  ) {
    this.index = spec.index;
    this.address = spec.address;
    world.clocks[2 * this.index] = 1 + world.site.scenario.clock.driftPpm * 1e-6 * (2 * this.chance("drift") - 1);
  }

  get body(): Body {
    return this.world.bodies[this.index];
  }

  /** Whether its sensor is on. */
  abstract get awake(): boolean;

  abstract powerOn(): void;

  abstract powerOff(): void;

  /** The base station speaks to it. */
  abstract command(tag: number, data: Uint8Array): void;

  /** Its carrier speaks to it. */
  navigate(tag: number, data: Uint8Array): void {
    this.command(tag, data);
  }

  /** What it can sense may have changed in a way that it could not foresee. */
  lookAgain(): void {}

  /** Drops its earlier lives and places, which only scores need. */
  forgetPast(): void {
    this.lives.splice(0, this.lives.length - 1);
    this.body.forgetPast(this.world.queue.seconds);
  }

  protected get clockRate(): number {
    return this.world.clocks[2 * this.index];
  }

  protected beginLife(): void {
    this.lives.push([this.world.queue.seconds, Infinity]);
    this.boots++;
    this.alive = true;
  }

  protected endLife(): void {
    this.alive = false;
    this.lives[this.lives.length - 1][1] = this.world.queue.seconds;
  }

  /** The firmware is about to get this event. `digest` is of its data. */
  protected noteEvent(event: NodeEvent, digest: number): void {
    const { world } = this;
    world.trace.add((this.index << 8) | event.kind, event.nowUs | 0, event.a);
    world.trace.add(event.b, digest, 0);
    if (world.watching.event.length > 0) for (const observer of world.watching.event) observer.event(this, event);
    world.events++;
  }

  protected noteAction(kind: number, a: number, b: number, data: Uint8Array, digest: number): void {
    const { world } = this;
    world.trace.add(~kind, a, b);
    world.trace.add(digest, 0, 0);
    for (const observer of world.watching.action) observer.action(this, kind, a, b, data);
  }

  protected noteReport(tag: number, data: Uint8Array): void {
    for (const observer of this.world.watching.report) observer.report(this, tag, data);
  }

  protected noteFinished(): void {
    const { finished } = this.world.watching;
    if (finished.length > 0) for (const observer of finished) observer.finished(this);
  }

  /** A number in [0, 1) that is fixed by the seed, this node and the name. */
  protected chance(name: string): number {
    return mix32(mix32(streamKey(this.world.site.scenario.seed, name) + this.index) + 1) / 2 ** 32;
  }
}
