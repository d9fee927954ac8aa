import { ActionKind, EventKind, type NodeEvent } from "../../../host/abi/abi.js";
import type { SimNode } from "../../core/node.js";
import type { Observer } from "../../core/observer.js";
import type { Frame } from "../../core/radio/medium.js";
import type { World } from "../../core/world.js";
import { Violation } from "../violation.js";
import { type Clock, RadioBooks } from "./radio-books.js";

/** A processor that is further behind its events than this is billed for time that it does not have. */
const LONGEST_BACKLOG_SECONDS = 0.1;
const TOLERANCE = 1e-6;
/** A modelled board's radio takes time to start, and is off for a moment after each frame. */
const LEAST_LISTENING_SHARE = 0.5;
/** A modelled board bills a burst of work when it begins. */
const MOST_OVERDRAWN_SHARE = 0.01;

/** The length of a union of spans that come in order of their starts. */
class Stopwatch {
  private total = 0;
  private from = 0;
  private until = 0;

  run(now: number, until = Infinity): void {
    if (now > this.until) [this.total, this.from] = [this.read(now), now];
    this.until = Math.max(this.until, until);
  }

  stop(now: number): void {
    this.until = Math.min(this.until, now);
  }

  read(now: number): number {
    return this.total + Math.min(now, this.until) - this.from;
  }
}

class Account implements Clock {
  readonly sending = new Stopwatch();
  readonly sensing = new Stopwatch();
  events = 0;
  busyUntil = 0;
  /** The simulated time of its last event, and what its own clock read then. */
  eventUs = 0;
  clockUs = 0;

  constructor(
    readonly radio: RadioBooks,
    readonly tickUs: number,
  ) {}

  timeOf(clockUs: number): number {
    return this.eventUs + ((clockUs - this.clockUs) | 0) * this.tickUs;
  }
}

/** Keeps a second set of books, from what nodes are seen to do, and compares it with their batteries. */
export class EnergyAudit implements Observer {
  private readonly accounts: Account[];

  constructor(private readonly world: World) {
    this.accounts = world.nodes.map(
      ({ index }) => new Account(new RadioBooks(world.medium.model), 1 / world.clocks[2 * index]),
    );
  }

  event(node: SimNode, { kind, nowUs, a }: NodeEvent): void {
    const { queue, site } = this.world;
    const account = this.accounts[node.index];
    account.eventUs = queue.nowUs;
    account.clockUs = nowUs;
    if (kind === EventKind.sent) account.radio.sent(a, queue.nowUs);
    // A board runs one event at a time, and is billed for just that.
    if (kind === EventKind.setting || site.scenario.board) return;
    account.events++;
    account.busyUntil = Math.max(account.busyUntil, queue.seconds) + site.scenario.battery.cpuPerEvent;
    if (account.busyUntil - queue.seconds > LONGEST_BACKLOG_SECONDS) {
      throw new Violation("energy", `node ${node.spec.id} spends more processor time than passes`);
    }
  }

  action({ index }: SimNode, kind: number, a: number, _b: number, data: Uint8Array): void {
    const { queue } = this.world;
    const account = this.accounts[index];
    if (kind !== ActionKind.sensor) account.radio.act(kind, a, data, account, queue.nowUs);
    else if (a) account.sensing.run(queue.seconds);
    else account.sensing.stop(queue.seconds);
  }

  frame({ sender, payload, acknowledges }: Frame): void {
    const { queue, medium } = this.world;
    const airtimeUs = acknowledges < 0 ? medium.model.airtimeUs(payload.length) : medium.model.ackAirtimeUs;
    this.accounts.at(sender)?.sending.run(queue.seconds, queue.seconds + airtimeUs / 1e6);
    if (acknowledges >= 0) this.accounts.at(sender)?.radio.acknowledges();
  }

  changed(node: SimNode): void {
    if (node.alive) return;
    const { radio, sending, sensing } = this.accounts[node.index];
    radio.powerOff(this.world.queue.nowUs);
    for (const stopwatch of [sending, sensing]) stopwatch.stop(this.world.queue.seconds);
  }

  /** Call at the end of the run. */
  balance(): void {
    for (const node of this.world.nodes) {
      for (const [what, billed, relation, due] of this.entriesOf(node)) {
        // Mains power sets no limit.
        if (relation === "<=" && due === Infinity) continue;
        const over = (billed - due) / (1 + Math.abs(due));
        if ((relation === "<=" || over >= -TOLERANCE) && (relation === ">=" || over <= TOLERANCE)) continue;
        throw new Violation("energy", `node ${node.spec.id}: ${what} is ${billed}, and should be ${relation} ${due}`);
      }
    }
  }

  private entriesOf(node: SimNode): [what: string, billed: number, relation: "=" | "<=" | ">=", due: number][] {
    const { queue, power, site } = this.world;
    const now = queue.seconds;
    const { radio, sending, sensing, events } = this.accounts[node.index];
    const { least, most } = radio.close(queue.nowUs);
    const { sleep, receive, send, sensor } = node.meter.use().seconds;
    const { spent, capacity } = node.meter;
    const powered = node.lives.reduce((sum, [from, until]) => sum + Math.min(until, now) - from, 0);
    if (site.scenario.board) {
      const parts = Object.values(node.meter.use().joules);
      // Its crystal, its ramps and its tag sensor add to the radio's time, so that has no upper bound here.
      return [
        ["the time in all radio states", sleep + receive + send, "=", powered],
        ["the time sending", send, ">=", sending.read(now)],
        ["the time with the radio on", receive + send, ">=", LEAST_LISTENING_SHARE * least],
        ["the time sensing", sensor, "=", sensing.read(now)],
        ["the least part of the energy", Math.min(...parts), ">=", 0],
        ["the energy spent", spent, "<=", capacity * (1 + MOST_OVERDRAWN_SHARE)],
      ];
    }
    const joules =
      [sleep, receive, send].reduce((sum, seconds, state) => sum + seconds * power.radioWatts[state], 0) +
      sensor * power.sensorWatts +
      events * power.eventJoules +
      node.body.driven(now) * site.scenario.motor.joulesPerMetre;
    return [
      ["the time in all radio states", sleep + receive + send, "=", powered],
      ["the time sending", send, "=", sending.read(now)],
      ["the time with the radio on", receive + send, ">=", least],
      ["the time with the radio on", receive + send, "<=", most],
      ["the time sensing", sensor, "=", sensing.read(now)],
      ["the energy spent", spent, "=", joules],
      // The events of a battery's last instant are not cut short.
      ["the energy spent", spent, "<=", capacity + (node.alive ? 0 : 4 * power.eventJoules)],
    ];
  }
}
