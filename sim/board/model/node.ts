import { ActionKind, type ActionSink, NO_DATA, type NodeRuntime } from "../../../host/abi/abi.js";
import type { Costs } from "../../../host/board/figures.js";
import type { MeteredRuntimes } from "../../../host/module/runtimes.js";
import { gatewayIds } from "../../../station/network/gateways.js";
import { Alarm } from "../../core/queue.js";
import type { PlacedNode } from "../../core/site.js";
import { digestOf } from "../../core/trace-hash.js";
import type { World } from "../../core/world.js";
import { airOf } from "../air.js";
import { Draw, STANDING } from "../meter.js";
import { BoardNode } from "../node.js";
import { BoardClock, Crystal } from "./clocks.js";
import { type CoreHost, ModelCore, reportLineBytes, type Speaker, type StartCause } from "./core.js";
import type { Parts } from "./parts.js";
import { ModelStore } from "./store.js";
import { lineBytes, type ModelUart } from "./uart.js";

/** The board's clock moves in ticks of 30.5 us, so a deadline is noticed half of one late, on average. */
const HALF_TICK_US = 15;
const DEAF = { mayHear: false, frameBegins: (): boolean => false, frameEnds(): void {} };

interface Action {
  kind: number;
  a: number;
  b: number;
  data: Uint8Array;
  /** Processor time since the event began. */
  afterUs: number;
}

const RADIO_ACTIONS: readonly number[] = [
  ActionKind.send,
  ActionKind.sample,
  ActionKind.radio,
  ActionKind.sensor,
  ActionKind.windows,
];

export const isRadioAction = (kind: number): boolean => RADIO_ACTIONS.includes(kind);

/** The operations of a module, by `Costs`, after which its board's watchdog has surely bitten. */
export const watchdogLimitUs = (watchdogSeconds: number): number => (watchdogSeconds + 1) * 1e6;

/**
 * A board by its figures. An event runs in this process at the instant when it begins, and its operations are counted.
 * Its actions are then played out, each when the board's processor would have got to it.
 */
export class ModelNode extends BoardNode {
  readonly emulated = false;
  private readonly costs: Costs;
  private readonly runtime: NodeRuntime;
  private readonly host: CoreHost;
  private clock: BoardClock | undefined;
  private crystal: Crystal | undefined;
  private core: ModelCore | undefined;
  private state: "off" | "asleep" | "waking" | "inEvent" = "off";
  private readonly step = new Alarm(() => this.advance());
  private readonly watchdog = new Alarm(() => this.restart());
  private woken = false;
  private droppedEarlier = 0;
  /** The event under way: when it began, and what interrupts and stalls have put it back by. */
  private eventUs = 0;
  private delayUs = 0;
  private lengthUs = 0;
  private actions: Action[] = [];
  private countsAtActions: number[] = [];
  private served = 0;

  constructor(
    world: World,
    spec: PlacedNode,
    runtime: NodeRuntime,
    private readonly count: Pick<MeteredRuntimes, "spent">,
    wrap: (runtime: NodeRuntime) => NodeRuntime,
  ) {
    super(world, spec);
    // What wraps the module may hold its actions back, so each one's count is noted where it leaves the module.
    let pass: ActionSink;
    const note: ActionSink = (kind, a, b, data) => {
      this.countsAtActions.push(count.spent);
      pass(kind, a, b, data);
    };
    this.runtime = wrap({
      reset: () => runtime.reset(),
      deliver(event, act) {
        pass = act;
        runtime.deliver(event, note);
      },
    });
    this.costs = this.board.costs;
    airOf(world).receivers[this.index] = DEAF;
    this.host = {
      world,
      spec,
      clockRate: this.clockRate,
      random: () => [0, 1, 2, 3].reduce((word) => (word << 8) | Math.floor(256 * this.entropy.next()), 0),
      store: new ModelStore(this.board),
      commands: new Map(),
      deliver: (kind, a = 0, b = 0, data = NO_DATA, digest) => this.deliver(kind, a, b, data, digest),
      reported: (tag, data, atUs) => this.reported(tag, data, atUs),
      speaker: undefined,
    };
  }

  get droppedFrames(): number {
    return this.droppedEarlier + (this.core?.mac.inbox.dropped ?? 0);
  }

  /** While its processor runs. */
  get uart(): ModelUart | undefined {
    return this.core?.uart;
  }

  speakThrough(speaker: Speaker): void {
    this.host.speaker = speaker;
  }

  command(tag: number, data: Uint8Array): void {
    this.host.commands.set(tag, data);
    this.core?.uart.read(lineBytes(1 + data.length));
  }

  /** Takes an action of the running event. */
  act(kind: number, a: number, b: number, data: Uint8Array): void {
    const { radioAction, noticeByte } = this.costs;
    if (isRadioAction(kind)) this.lengthUs += radioAction;
    if (kind === ActionKind.report) this.lengthUs += noticeByte * reportLineBytes(data.length);
    const afterUs = this.lengthUs + (this.countsAtActions[this.actions.length] ?? this.count.spent);
    this.actions.push({ kind, a, b, data: data.length > 0 ? data.slice() : NO_DATA, afterUs });
  }

  protected start(cause: StartCause = "power or reset"): void {
    const { board, meter } = this;
    const { queue } = this.world;
    const crystal = (this.crystal = new Crystal(queue, meter, board.clocks));
    const clock = (this.clock = new BoardClock(queue, this.clockRate));
    const parts: Parts = {
      queue,
      board,
      meter,
      clock,
      crystal,
      interrupt: (costUs, wakes) => this.interrupt(costUs, wakes),
    };
    if (this.boots > 1) this.runtime.reset();
    this.core = new ModelCore(parts, this.host);
    for (const load of STANDING) meter.on(Draw[load]);
    this.spend(this.costs.boot);
    this.wakeAt(queue.nowUs + this.costs.boot);
    this.host.speaker?.started(cause);
  }

  protected stop(): void {
    const { queue } = this.world;
    this.state = "off";
    queue.cancel(this.step);
    queue.cancel(this.watchdog);
    this.droppedEarlier = this.droppedFrames;
    this.core?.mac.powerOff();
    this.core = undefined;
    this.host.commands.clear();
  }

  private restart(): void {
    this.stop();
    this.meter.powerOff();
    this.noteRestart();
    this.meter.powerOn();
    if (this.alive) this.start("watchdog");
  }

  /** Bills a burst of work between events. Without the crystal, the processor runs on the fast RC oscillator. */
  private spend(costUs: number): void {
    this.meter.spend(Draw.cpu, costUs);
    if (!this.crystal!.running) this.meter.spend(Draw.fastRc, costUs);
  }

  private interrupt(costUs: number, wakes: boolean): void {
    // As in the core, a waking that comes during a turn is kept, and leads to another.
    this.woken ||= wakes && this.state !== "asleep";
    if (this.state === "inEvent") return void (this.delayUs += costUs);
    this.spend(costUs);
    if (wakes && this.state === "asleep") this.wakeAt(this.world.queue.nowUs + costUs + this.costs.turn / 2);
  }

  private wakeAt(atUs: number): void {
    this.state = "waking";
    this.world.queue.set(this.step, atUs);
  }

  private advance(): void {
    if (this.state === "inEvent" && !this.playEvent()) return;
    const core = this.core as ModelCore;
    this.state = "waking";
    if (core.poll()) return;
    // Half of a turn's work comes before the sleep, and half after it.
    const { turn } = this.costs;
    const sleepUs = this.world.queue.nowUs + turn / 2;
    const dueUs = this.woken ? 0 : core.dueUs;
    this.woken = false;
    this.spend(turn);
    this.wakeAt((dueUs > sleepUs ? dueUs + HALF_TICK_US : sleepUs) + turn / 2);
    if (dueUs > sleepUs) this.state = "asleep";
  }

  private deliver(kind: number, a: number, b: number, data: Uint8Array, digest = digestOf(data)): true {
    const { world, meter } = this;
    const { event, queue } = world;
    event.kind = kind;
    event.nowUs = this.clock!.readAt(queue.nowUs);
    event.a = a;
    event.b = b;
    event.data = data;
    this.eventBegins(event, digest);
    this.state = "inEvent";
    this.eventUs = queue.nowUs;
    this.delayUs = this.served = 0;
    this.actions = [];
    this.countsAtActions = [];
    this.lengthUs = this.costs.event;
    meter.on(Draw.cpu);
    const loops = !this.runModule();
    this.lengthUs = loops ? Infinity : this.lengthUs + this.count.spent;
    if (!this.crystal!.running && !loops) meter.spend(Draw.fastRc, this.lengthUs);
    if (this.lengthUs > this.board.watchdogSeconds * 0.5e6) this.setWatchdog(event.nowUs);
    this.awaitNextStep();
    return true;
  }

  /** False if the module would still be running when the watchdog bites. */
  private runModule(): boolean {
    const { world } = this;
    world.running = this;
    let returned = true;
    try {
      this.runtime.deliver(world.event, world.act);
    } catch (error) {
      if (this.count.spent <= watchdogLimitUs(this.board.watchdogSeconds)) throw error;
      returned = false;
    }
    world.running = undefined;
    return returned;
  }

  /** The core counts the ticks of its seconds since it last fed the watchdog, which it does before each event. */
  private setWatchdog(clockUs: number): void {
    const afterUs = watchdogLimitUs(this.board.watchdogSeconds) - (clockUs % 1e6);
    this.world.queue.setAfter(this.watchdog, afterUs / this.clockRate);
  }

  /** When the next action that must be on time is taken, or else the event ends. A timer can wait for either. */
  private get nextStepUs(): number {
    const { actions } = this;
    let next = this.served;
    while (next < actions.length && actions[next].kind === ActionKind.timer) next++;
    return this.eventUs + this.delayUs + (next < actions.length ? actions[next].afterUs : this.lengthUs);
  }

  private awaitNextStep(): void {
    const atUs = this.nextStepUs;
    if (atUs < Infinity) this.world.queue.set(this.step, atUs);
  }

  /** Serves the actions that are due. True once the event has ended. */
  private playEvent(): boolean {
    const { queue } = this.world;
    while (this.nextStepUs <= queue.nowUs) {
      if (this.served === this.actions.length) {
        this.meter.off(Draw.cpu);
        queue.cancel(this.watchdog);
        this.eventEnds();
        return true;
      }
      const { kind, a, b, data } = this.actions[this.served++];
      const digest = digestOf(data);
      this.actionTaken(kind, a, b, data, digest);
      const stallUs = this.core!.serve(kind, a, b, data, digest, this.eventUs);
      this.delayUs += stallUs;
    }
    this.awaitNextStep();
    return false;
  }

  private reported(tag: number, data: Uint8Array, atUs: number): void {
    const { core, world } = this;
    if (!gatewayIds(world.site.scenario).includes(this.spec.id)) return;
    world.queue.once(atUs, () => core === this.core && this.noteCabled(tag, data));
  }
}
