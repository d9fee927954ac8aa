// One real node among neighbours that a test speaks for.
import { ABI, ActionKind, EventKind, NO_DATA, type NodeRuntime, SendStatus } from "../../../host/abi/abi.js";
import type { Firmware } from "../../../host/module/load.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { networkRecords } from "../../../host/records/network.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import type { InstantNode } from "../../../sim/core/instant-node.js";
import { Simulation } from "../../../sim/simulation.js";
import { profile } from "../../support/sim.js";
import { hearFrame, stampAt, STRONG_DBM } from "../stand-in.js";
import { type Advert, type Batch, batchContent, BEACON, beaconContent, bodyOf, decodeBatch } from "./frames.js";
import { Port, RECEIPT, type Receipt, receiptContent, type Report, Urgency } from "./frames.js";

/** Addresses. Only NODE runs the firmware. */
export const [GATEWAY, NODE, LEFT, RIGHT, CHILD] = [1, 2, 3, 4, 5];
/** The epoch that neighbours are in, unless a test names another. */
export const EPOCH = 1;

/** From the first bit of a batch. The longest takes 4.3 ms, and its acknowledgement follows. */
const RECEIPT_DELAY_US = 8000;

interface Sent {
  /** When the node handed it to its radio. */
  at: number;
  to: number;
}

interface Options {
  firmware?: Firmware;
  heartbeats?: boolean;
}

/** Its radio acknowledges, and it says nothing. */
const LISTENER: NodeRuntime = {
  reset() {},
  deliver: ({ kind }, act) => void (kind === EventKind.boot && act(ActionKind.radio, 1, 0, NO_DATA)),
};

/** One of CHILD's alarms, unless told otherwise. */
export const reportOf = (report: Partial<Report>): Report => ({
  ...{ origin: CHILD, sequence: 0, hops: 0, ageUs: 0, tag: 200, length: 0, urgency: Urgency.alarm },
  ...report,
});

export class Neighbourhood {
  /** What the node has sent, or tried to. */
  readonly beacons: (Sent & Advert)[] = [];
  readonly hellos: (Sent & Advert)[] = [];
  readonly receipts: (Sent & Receipt)[] = [];
  readonly batches: (Sent & Batch)[] = [];
  /** While this is set, each of the node's frames finds the channel busy. */
  busy = false;
  /** A parent's receipt for a batch, where it is not one that takes all; or nothing, for no receipt. */
  answer: (batch: Sent & Batch) => Partial<Receipt> | undefined = () => ({});
  readonly simulation: Simulation;
  /** Neighbours that answer what they are sent, as they last spoke. */
  private readonly parents = new Map<number, { advert: Partial<Advert>; dbm: number }>();
  private lastStamp = 0;
  private lastNumber = 0;

  constructor(document: Partial<ScenarioDocument> = {}, { firmware, heartbeats = true }: Options = {}) {
    const nodes = [GATEWAY, NODE, LEFT, RIGHT, CHILD].map((address) => ({ id: String(address), x: address, y: 0 }));
    const site = { seed: 1, duration: 10_000, nodes, gateway: String(GATEWAY), network: { lowPower: false } };
    this.simulation = new Simulation(makeScenario({ ...site, ...document }), firmware ?? profile("full"), {
      wrapRuntime: (id, runtime) => (id === String(NODE) ? this.watched(runtime, heartbeats) : LISTENER),
    });
    this.simulation.world.watch({
      frame: ({ payload, acknowledges }) => acknowledges < 0 && payload[0] === Port.collection && this.answerBatch(),
    });
    this.pass(5);
  }

  get node(): InstantNode {
    return this.simulation.world.nodes[NODE - 1] as InstantNode;
  }

  get seconds(): number {
    return this.simulation.world.queue.seconds;
  }

  get reports(): (Sent & Report)[] {
    return this.batches.flatMap(({ at, to, reports }) => reports.map((report) => ({ ...report, at, to })));
  }

  /** CHILD's reports, as the node has passed them on. */
  get forwarded(): (Sent & Report)[] {
    return this.reports.filter(({ origin }) => origin === CHILD);
  }

  pass(seconds: number): void {
    const { queue } = this.simulation.world;
    let over = false;
    queue.once(queue.nowUs + seconds * 1e6, () => (over = true));
    while (!over) if (!this.simulation.advance(1)) throw new Error("the run is too short for this test");
  }

  /** A neighbour's beacon, whose rank is its cost unless told otherwise. From then on, that neighbour takes reports. */
  beacon(from: number, cost: number, { dbm = STRONG_DBM, ...more }: Partial<Advert & { dbm: number }> = {}): void {
    const advert = { cost, rank: cost, epoch: EPOCH, ...more };
    this.parents.set(from, { advert, dbm });
    this.say(from, ABI.broadcast, beaconContent(advert), dbm);
  }

  /** A neighbour's receipt that answers nothing. */
  receipt(from: number, cost: number, more: Partial<Receipt> = {}): void {
    this.say(from, NODE, receiptContent({ cost, rank: cost, epoch: EPOCH, ...more }));
  }

  /** A neighbour passes on a bulletin with no records. */
  bulletin(from: number, version: number): void {
    const content = Buffer.of(Port.dissemination, 0, 0, 0, 0);
    content.writeUInt32LE(version, 1);
    this.say(from, ABI.broadcast, content);
  }

  /** A neighbour offers a batch. Returns how many of its reports the node's receipt takes, if one comes in 50 ms. */
  offer(from: number, reports: Partial<Report>[], flags = 0): number | undefined {
    const number = ++this.lastNumber & 0xff;
    const before = this.receipts.length;
    this.say(from, NODE, batchContent({ number, flags, reports: reports.map(reportOf) }));
    this.pass(0.05);
    return this.receipts.slice(before).find(({ to, frame }) => to === from && frame === number)?.taken;
  }

  /** What the node says of itself now, in the receipt for an empty batch. */
  advert(): Advert {
    if (this.offer(CHILD, []) === undefined) throw new Error("the node did not answer");
    return this.receipts.at(-1)!;
  }

  say(from: number, to: number, content: Uint8Array, dbm = STRONG_DBM): void {
    this.lastStamp = Math.max(this.lastStamp + 1, stampAt(this.simulation.world.queue.nowUs));
    hearFrame(this.node, content, { from, to, dbm, stamp: this.lastStamp });
  }

  private watched(runtime: NodeRuntime, heartbeats: boolean): NodeRuntime {
    return {
      reset: () => runtime.reset(),
      deliver: (event, act) => {
        if (!heartbeats && event.kind === EventKind.setting && event.a === networkRecords.settings.heartbeat.tag)
          return;
        runtime.deliver(event, (kind, a, b, data) => {
          if (kind === ActionKind.send) this.note(a, data);
          if (this.busy && kind === ActionKind.send) this.node.post(EventKind.sent, SendStatus.channelBusy);
          else if (!this.busy || kind !== ActionKind.aim) act(kind, a, b, data);
        });
      },
    };
  }

  private note(to: number, payload: Uint8Array): void {
    const [body, sent] = [bodyOf(payload), { at: this.seconds, to }];
    if (payload[0] === Port.neighbours) this.beacons.push({ ...decodeRecord(BEACON, body), ...sent });
    if (payload[0] === Port.discovery) this.hellos.push({ ...decodeRecord(BEACON, body), ...sent });
    if (payload[0] === Port.receipts) this.receipts.push({ ...decodeRecord(RECEIPT, body), ...sent });
    if (payload[0] === Port.collection) this.batches.push({ ...decodeBatch(body), ...sent });
  }

  private answerBatch(): void {
    const batch = this.batches.at(-1)!;
    const parent = this.parents.get(batch.to);
    const answer = parent && this.answer(batch);
    if (!answer) return;
    const content = receiptContent({ ...parent.advert, frame: batch.number, taken: batch.reports.length, ...answer });
    const { queue } = this.simulation.world;
    queue.once(queue.nowUs + RECEIPT_DELAY_US, () => this.say(batch.to, NODE, content, parent.dbm));
  }
}
