import { Random } from "../../../base/random.js";
import { ABI } from "../../../host/abi/abi.js";
import { Body } from "../body.js";
import type { InstantNode } from "../instant-node.js";
import type { World } from "../world.js";
import { type Channel, PlainChannel } from "./channel.js";
import { Impairments } from "./impairments.js";
import { linkSource } from "./link-sources.js";
import type { Links, LinkSource } from "./links.js";
import type { RadioModel } from "./model.js";
import { SharedChannel } from "./shared-channel.js";

export interface Frame {
  /** The index of the node that sends it. Other radios are numbered after the nodes. */
  sender: number;
  /** Addresses, as the header gives them. */
  source: number;
  destination: number;
  sequence: number;
  payload: Uint8Array;
  digest: number;
  /** For an acknowledgement, the index of the node whose frame it answers; otherwise -1. */
  acknowledges: number;
}

export interface OnAir {
  frame: Frame;
  links: Links;
  startUs: number;
}

export interface RadioCounts {
  /** Data frames put on the air, retries included. */
  sent: number;
  /** Data frames handed to firmware, summed over receivers. */
  received: number;
  /** Sends given up: the channel stayed busy, no acknowledgement came, or the duty cycle was used up. */
  channelBusy: number;
  unacknowledged: number;
  overDutyCycle: number;
}

/** Carries frames between the nodes' radios. */
export class Medium {
  readonly counts: RadioCounts = { sent: 0, received: 0, channelBusy: 0, unacknowledged: 0, overDutyCycle: 0 };
  readonly channel: Channel;
  readonly links: LinkSource;
  readonly impairments: Impairments;
  readonly backoffs: Random;
  /** Takes each data frame that a radio other than a node's decodes, whatever its destination. */
  overhear: (radio: number, frame: Frame) => void = () => {};
  private readonly decoded: Int32Array;

  constructor(
    private readonly world: World,
    readonly model: RadioModel,
  ) {
    const { queue } = world;
    const { seed, radio } = world.site.scenario;
    const bodies = world.bodies.concat(world.site.otherRadios.map((place) => new Body(place)));
    this.channel = model.interference
      ? new SharedChannel(bodies.length, queue, model.interference, new Random(seed, "bit errors"))
      : new PlainChannel(bodies.length, queue);
    this.links = linkSource(world, bodies, model);
    this.impairments = new Impairments(radio, seed);
    this.backoffs = new Random(seed, "back-off");
    this.decoded = new Int32Array(bodies.length);
  }

  /** Boards send through sim/board/air.ts, so only instant nodes' frames come here. */
  get nodes(): readonly InstantNode[] {
    return this.world.nodes as readonly InstantNode[];
  }

  begin(frame: Frame): OnAir {
    const links = this.links.from(frame.sender);
    this.channel.begin(frame.sender, links);
    if (frame.acknowledges < 0) this.counts.sent++;
    for (const observer of this.world.watching.frame) observer.frame(frame);
    return { frame, links, startUs: this.world.queue.nowUs };
  }

  /** A frame that is cut short reaches nobody. */
  abort({ frame, links, startUs }: OnAir): void {
    this.channel.end(frame.sender, links, startUs, this.decoded);
  }

  end({ frame, links, startUs }: OnAir): void {
    const { decoded, nodes } = this;
    const count = this.channel.end(frame.sender, links, startUs, decoded);
    for (let i = 0; i < count; i++) {
      const receiver = links.to[decoded[i]];
      if (receiver < nodes.length) {
        this.receive(receiver, links.dbm[decoded[i]], frame, startUs);
        nodes[receiver].mac.onFrameHeard();
      } else if (frame.acknowledges < 0) {
        this.overhear(receiver, frame);
      }
    }
  }

  private receive(receiver: number, dbm: number, frame: Frame, startUs: number): void {
    const { impairments } = this;
    const { sender, destination, acknowledges } = frame;
    const node = this.nodes[receiver];
    const broadcast = destination === ABI.broadcast;
    if (acknowledges >= 0 ? receiver !== acknowledges : !broadcast && node.address !== destination) return;
    if (impairments.active && !impairments.passes(sender, receiver)) return;
    if (acknowledges >= 0) return node.mac.onAcknowledged(frame.sequence);
    if (!broadcast) node.mac.acknowledge(frame);
    if (impairments.active) this.handOverImpaired(node, dbm, frame, startUs);
    else this.handOver(node, dbm, frame, startUs);
  }

  private handOver(node: InstantNode, dbm: number, frame: Frame, startUs: number): void {
    if (!node.alive) return;
    this.counts.received++;
    node.receive(frame.source | (frame.destination << 16), dbm, frame.payload, startUs, frame.digest);
  }

  private handOverImpaired(node: InstantNode, dbm: number, frame: Frame, startUs: number): void {
    const { queue } = this.world;
    for (let copies = this.impairments.copies(); copies > 0; copies--) {
      const delayUs = this.impairments.delayUs();
      if (delayUs === 0) {
        this.handOver(node, dbm, frame, startUs);
      } else {
        const kept = { ...frame, payload: frame.payload.slice() };
        queue.once(queue.nowUs + delayUs, () => this.handOver(node, dbm, kept, startUs));
      }
    }
  }
}
