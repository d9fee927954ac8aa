// What reports cost on their way to the gateways, if they take the shortest paths and no frame is lost.
import { ABI } from "../../host/abi/abi.js";
import { STAMP_BYTES, TAG_BYTES } from "../../host/frame.js";
import { type CollectionTree, collectionTree, metresBetween } from "../../plan/collection-tree.js";
import type { Deployment } from "../deployment.js";
import type { SurveyedNode } from "../survey.js";
import { gatewaysOf } from "./gateways.js";
import { networkTiming } from "./timing.js";
import type { Stream } from "./traffic.js";

export type Limit = "duty cycle" | "channel" | "serial line";

/** Where a limit is nearest. */
export interface Strain {
  limit: Limit;
  node: SurveyedNode;
  /** The share of the time that is needed, and the share that there is. */
  needed: number;
  allowed: number;
}

const PORT_BYTES = 1;
const FRAME_OVERHEAD_BYTES = PORT_BYTES + STAMP_BYTES + TAG_BYTES;
/** Of a data frame's body, before its reports. */
const DATA_HEAD_BYTES = 2;
const ROOM_FOR_REPORTS_BYTES = ABI.maxPayloadBytes - FRAME_OVERHEAD_BYTES - DATA_HEAD_BYTES;
/** As in assembly/net/advert.ts. */
const RECEIPT_BYTES = FRAME_OVERHEAD_BYTES + 24;
const BEACON_BYTES = FRAME_OVERHEAD_BYTES + 36;
/** Under load, the reports that reach a relay within this time leave it together. */
const GATHERING_SECONDS = 1;
/**
 * Of the channel around a gateway. The rest goes to back-off, collisions, repeats and the other protocols. The firmware
 * starts to lose reports at about 0.16 on micro:bits, and 0.19 on 802.15.4.
 */
const USABLE_CHANNEL_SHARE = 0.15;

/** What passes through each node, by its index, in a second. */
interface Flows {
  reports: Float64Array;
  bytes: Float64Array;
}

/** The shares of the time for which the two ends of a link send. */
interface LinkUse {
  child: number;
  parent: number;
  /** The share for which the link keeps others off the channel. */
  channel: number;
}

export class Load {
  private readonly gateways: SurveyedNode[];
  private readonly tree: CollectionTree;
  /** The nodes that have a path, other than gateways. Each stands for the link to its parent. */
  private readonly senders: number[];
  /** For each gateway, the senders whose links take its time. */
  private readonly linksAround: number[][];

  constructor(private readonly deployment: Deployment) {
    const { survey, radio } = deployment;
    this.gateways = gatewaysOf(deployment);
    const roots = this.gateways.map(({ index }) => index);
    this.tree = collectionTree(survey.nodes, radio.goodRange, roots);
    this.senders = this.tree.order.slice(roots.length);
    this.linksAround = this.gateways.map((gateway) => {
      const earshot = radio.collides ? radio.goodRange : -Infinity;
      const heard = (node: number): boolean =>
        node === gateway.index || metresBetween(survey.nodes[node], gateway) <= earshot;
      return this.senders.filter((node) => heard(node) || heard(this.tree.parents[node]));
    });
  }

  /** Reports a second that must cross the air. */
  offered(stream: Stream): number {
    return this.senders.reduce((sum, node) => sum + stream.perSecond(node), 0);
  }

  /** The strain on each limit that the deployment has, with `scale` times the reports of `streams`. */
  strains(streams: readonly Stream[], scale = 1): Strain[] {
    const flows = this.flowsOf(streams, scale);
    return [...this.dutyCycleStrain(flows), ...this.channelStrains(flows), ...this.serialStrains(flows)];
  }

  private flowsOf(streams: readonly Stream[], scale: number): Flows {
    const { order, parents } = this.tree;
    const [reports, bytes] = [new Float64Array(parents.length), new Float64Array(parents.length)];
    for (const node of order.toReversed()) {
      for (const stream of streams) {
        const made = scale * stream.perSecond(node);
        reports[node] += made;
        bytes[node] += made * stream.bytes;
      }
      if (parents[node] < 0) continue;
      reports[parents[node]] += reports[node];
      bytes[parents[node]] += bytes[node];
    }
    return { reports, bytes };
  }

  /** A data frame goes up and a receipt comes down, and the radios acknowledge both. */
  private useOfLink({ reports, bytes }: Flows, sender: number): LinkUse {
    const { airtimeUs, ackAirtimeUs, turnaroundUs } = this.deployment.radio;
    if (reports[sender] === 0) return { child: 0, parent: 0, channel: 0 };
    const reportBytes = bytes[sender] / reports[sender];
    const fitting = Math.floor(ROOM_FOR_REPORTS_BYTES / reportBytes);
    const inFrame = Math.max(1, Math.min(fitting, reports[sender] * GATHERING_SECONDS));
    const framesPerUs = reports[sender] / inFrame / 1e6;
    const dataUs = airtimeUs(FRAME_OVERHEAD_BYTES + DATA_HEAD_BYTES + inFrame * reportBytes);
    const child = framesPerUs * (dataUs + ackAirtimeUs);
    const parent = framesPerUs * (airtimeUs(RECEIPT_BYTES) + ackAirtimeUs);
    // Each of the four frames follows a turn from listening to sending.
    return { child, parent, channel: child + parent + framesPerUs * 4 * turnaroundUs };
  }

  private dutyCycleStrain(flows: Flows): Strain[] {
    const { survey, radio } = this.deployment;
    if (radio.dutyCycle === 1) return [];
    const beacons = radio.airtimeUs(BEACON_BYTES) / 1e6 / networkTiming(this.deployment).beaconPeriod;
    const sending = new Float64Array(survey.nodes.length).fill(beacons);
    for (const sender of this.senders) {
      const { child, parent } = this.useOfLink(flows, sender);
      sending[sender] += child;
      sending[this.tree.parents[sender]] += parent;
    }
    const busiest = this.tree.order.reduce((most, node) => (sending[node] > sending[most] ? node : most));
    return [{ limit: "duty cycle", node: survey.nodes[busiest], needed: sending[busiest], allowed: radio.dutyCycle }];
  }

  private channelStrains(flows: Flows): Strain[] {
    return this.gateways.map((node, i) => {
      const needed = this.linksAround[i].reduce((sum, sender) => sum + this.useOfLink(flows, sender).channel, 0);
      return { limit: "channel", node, needed, allowed: USABLE_CHANNEL_SHARE };
    });
  }

  private serialStrains({ reports, bytes }: Flows): Strain[] {
    const { line } = this.deployment;
    if (!line) return [];
    return this.gateways.map((node) => {
      const bytesPerSecond = bytes[node.index] + reports[node.index] * line.framingBytes;
      return { limit: "serial line", node, needed: bytesPerSecond / line.bytesPerSecond, allowed: 1 };
    });
  }
}
