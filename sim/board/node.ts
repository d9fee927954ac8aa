import { Random } from "../../base/random.js";
import { ActionKind, EventKind, type NodeEvent, SendStatus } from "../../host/abi/abi.js";
import type { BoardSpec } from "../../host/board/figures.js";
import { SimNode } from "../core/node.js";
import { Alarm } from "../core/queue.js";
import type { PlacedNode } from "../core/site.js";
import { digestOf } from "../core/trace-hash.js";
import type { World } from "../core/world.js";
import { BoardMeter, boardWatts, Draw } from "./meter.js";

/** Boards are not all switched on in the same microsecond. If they were, their scans would stay in step. */
const MOST_START_DELAY_US = 1_000_000;

/** What a modelled board and an emulated one share: their power, their books, and what observers are told. */
export abstract class BoardNode extends SimNode {
  readonly board: BoardSpec;
  readonly meter: BoardMeter;
  abstract readonly emulated: boolean;
  /** By its watchdog or a fault. */
  restarts = 0;
  /** What its hardware generator gives. A model and an image draw the same, so their firmware gets the same seed. */
  protected entropy!: Random;
  private sensing = false;
  private longestUs = 0;
  private eventStartUs: number | undefined;
  private readonly release = new Alarm(() => this.start());

  constructor(world: World, spec: PlacedNode) {
    super(world, spec);
    const { board, battery } = world.site.scenario;
    this.board = board!;
    const watts = boardWatts(this.board, battery);
    this.meter = new BoardMeter(world.queue, watts, world.site.capacityOf(spec), () => this.powerOff());
  }

  get awake(): boolean {
    return this.sensing;
  }

  /** One that is under way, or was cut short, counts for as long as it ran. */
  get longestEventUs(): number {
    const { nowUs } = this.world.queue;
    return Math.max(this.longestUs, nowUs - (this.eventStartUs ?? nowUs));
  }

  /** Frames that found the core's queue full, in all its lives. */
  abstract get droppedFrames(): number;

  /** The processor leaves reset. */
  protected abstract start(): void;

  protected abstract stop(): void;

  powerOn(): void {
    if (this.alive || this.meter.flat) return;
    const { queue, site } = this.world;
    const spreadUs = this.boots > 0 ? 0 : Math.min(MOST_START_DELAY_US, site.scenario.sensing.period * 1e6);
    this.beginLife();
    this.meter.powerOn();
    queue.setAfter(this.release, this.chance("start") * spreadUs);
    this.world.changed(this);
  }

  powerOff(): void {
    if (!this.alive) return;
    this.world.queue.cancel(this.release);
    this.stop();
    this.meter.powerOff();
    this.forget();
  }

  protected override beginLife(): void {
    super.beginLife();
    this.entropy = new Random(this.world.site.scenario.seed, `entropy ${this.index} ${this.boots}`);
  }

  /** The board has reset itself, and keeps its power. */
  protected noteRestart(): void {
    this.restarts++;
    this.meter.off(Draw.sensor);
    this.forget();
    this.beginLife();
    this.world.changed(this);
  }

  protected eventBegins(event: NodeEvent, digest = digestOf(event.data)): void {
    const { counts } = this.world.medium;
    this.eventStartUs = this.world.queue.nowUs;
    if (event.kind === EventKind.frame) counts.received++;
    if (event.kind === EventKind.sent && event.a === SendStatus.noAck) counts.unacknowledged++;
    if (event.kind === EventKind.sent && event.a === SendStatus.channelBusy) counts.channelBusy++;
    this.noteEvent(event, digest);
  }

  protected actionTaken(kind: number, a: number, b: number, data: Uint8Array, digest = digestOf(data)): void {
    this.noteAction(kind, a, b, data, digest);
    if (kind === ActionKind.report) this.noteReport(a, data);
    if (kind !== ActionKind.sensor || this.sensing === (a !== 0)) return;
    this.sensing = a !== 0;
    if (this.sensing) this.meter.on(Draw.sensor);
    else this.meter.off(Draw.sensor);
    this.world.changed(this);
  }

  protected eventEnds(): void {
    if (this.eventStartUs === undefined) return;
    this.closeEvent();
    this.noteFinished();
  }

  protected noteCabled(tag: number, data: Uint8Array): void {
    for (const observer of this.world.watching.cabled) observer.cabled(this, tag, data);
  }

  private closeEvent(): void {
    this.longestUs = this.longestEventUs;
    this.eventStartUs = undefined;
  }

  private forget(): void {
    this.closeEvent();
    this.sensing = false;
    this.endLife();
    this.world.changed(this);
  }
}
