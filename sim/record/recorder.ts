import { NodeState } from "../../base/replay.js";
import { ABI, EventKind, type NodeEvent } from "../../host/abi/abi.js";
import { isTagPayload } from "../board/tag-antenna.js";
import type { SimNode } from "../core/node.js";
import type { Observer } from "../core/observer.js";
import type { Frame } from "../core/radio/medium.js";
import type { World } from "../core/world.js";
import { ChangeLog } from "./change-log.js";
import { HeardTable } from "./heard.js";

/** The whole network at one time. */
export interface Sample {
  t: number;
  alive: number;
  sensing: number;
  /** Shares of charge left, among the nodes that are not on mains. With no such node, 1. */
  lowestBattery: number;
  meanBattery: number;
  /** Totals so far. */
  joules: number;
  framesSent: number;
  framesReceived: number;
}

const SAMPLE_STEPS = 240;
/** What is kept for all nodes together. */
const BATTERY_SAMPLES = 200_000;
const CHANGES = 100_000;
/** A unicast on this port is a receipt, which goes away from the gateway. */
const RECEIPTS_PORT = 10;

function stateOf({ alive, awake, lives, spec }: SimNode): number {
  if (alive) return awake ? NodeState.sensing : NodeState.asleep;
  const offDuty = lives.length === 0 || lives[lives.length - 1][1] >= (spec.active?.[1] ?? Infinity) - 1e-6;
  return offDuty ? NodeState.off : NodeState.dead;
}

/** What a replay needs, in memory that does not grow with the length of the run. It changes nothing in the run. */
export class Recorder implements Observer {
  readonly states: ChangeLog;
  /** The index of the node that last acknowledged a node's frame, other than a receipt. */
  readonly nextHops: ChangeLog;
  /** The count of a node's frames so far. */
  readonly sends: ChangeLog;
  readonly heard: HeardTable;
  readonly sent: Float64Array;
  readonly received: Float64Array;
  readonly samples: Sample[] = [];
  /** Each node's joules at each of `spentTimes`. */
  readonly spent: number[][];
  readonly spentTimes: number[] = [];
  private readonly samplesPerBatteryStep: number;
  /** An address may be shared or forged, so a frame is credited to whoever last sent under it. */
  private readonly senderByAddress = new Int32Array(ABI.broadcast + 1).fill(-1);
  private readonly lastPort: Uint8Array;

  constructor(private readonly world: World) {
    const { length } = world.nodes;
    const { duration } = world.site;
    [this.states, this.nextHops, this.sends] = [0, 1, 2].map(() => new ChangeLog(length, duration, CHANGES));
    this.heard = new HeardTable(length);
    this.lastPort = new Uint8Array(length);
    this.sent = new Float64Array(length);
    this.received = new Float64Array(length);
    this.spent = world.nodes.map(() => []);
    this.samplesPerBatteryStep = Math.ceil((SAMPLE_STEPS * length) / BATTERY_SAMPLES);
    world.watch(this);
    // Queued behind the nodes' power-on.
    world.queue.once(0, () => this.sample());
    world.every(duration / SAMPLE_STEPS, () => this.samples.length < SAMPLE_STEPS && this.sample());
  }

  /** Call it once, when the run has ended. */
  finish(): void {
    this.sample(true);
  }

  changed(node: SimNode): void {
    this.states.set(node.index, this.world.queue.seconds, stateOf(node));
  }

  frame({ sender, source, payload, acknowledges }: Frame): void {
    const { queue, nodes } = this.world;
    const known = sender < nodes.length;
    if (acknowledges >= 0) {
      const onward = acknowledges < nodes.length && this.lastPort[acknowledges] !== RECEIPTS_PORT;
      if (known && onward) this.nextHops.set(acknowledges, queue.seconds, sender);
      return;
    }
    this.senderByAddress[source] = known ? sender : -1;
    if (!known) return;
    this.lastPort[sender] = payload[0];
    this.sends.set(sender, queue.seconds, ++this.sent[sender]);
  }

  event({ index }: SimNode, { kind, a, b, data }: NodeEvent): void {
    if (kind !== EventKind.frame) return;
    this.received[index]++;
    const sender = this.senderByAddress[a & 0xffff];
    // A module that never uses its sensor gets tags' frames too, and a tag's number may be a node's address.
    if (sender >= 0 && !isTagPayload(this.world, data)) this.heard.add(index, sender, b);
  }

  private sample(forEachNode = this.samples.length % this.samplesPerBatteryStep === 0): void {
    const { nodes, queue, medium } = this.world;
    if (forEachNode) this.spentTimes.push(queue.seconds);
    let [alive, sensing, lowestBattery, charges, batteries, joules] = [0, 0, 1, 0, 0, 0];
    for (const node of nodes) {
      const spent = Math.min(node.meter.spent, node.meter.capacity);
      if (forEachNode) this.spent[node.index].push(spent);
      alive += Number(node.alive);
      sensing += Number(node.awake);
      joules += spent;
      if (node.meter.capacity === Infinity) continue;
      lowestBattery = Math.min(lowestBattery, 1 - spent / node.meter.capacity);
      charges += 1 - spent / node.meter.capacity;
      batteries++;
    }
    const { sent: framesSent, received: framesReceived } = medium.counts;
    const meanBattery = batteries > 0 ? charges / batteries : 1;
    this.samples.push({
      t: queue.seconds,
      alive,
      sensing,
      lowestBattery,
      meanBattery,
      joules,
      framesSent,
      framesReceived,
    });
  }
}
