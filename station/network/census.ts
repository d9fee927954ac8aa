import type { Point, Sensor } from "../../base/model.js";
import { decodeRecord } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import type { Deployment } from "../deployment.js";
import { gatewayIds } from "./gateways.js";
import type { Report } from "./inbox.js";

const { heartbeat } = networkRecords.reports;
/** A node is given up after this many heartbeat periods of silence. */
export const SILENT_PERIODS = 2.5;

/** What heartbeats say of the nodes. Times are seconds. */
export class Census {
  /** By id: each node's parent in the collection tree, from its last heartbeat to arrive that named one. */
  readonly parents = new Map<string, string>();
  private readonly latest = new Map<string, { at: Point; sensing: boolean; madeAt: number }>();
  private readonly gateways: string[];
  private longestPeriod = 0;

  constructor(private readonly deployment: Deployment) {
    const { network } = deployment;
    this.gateways = gatewayIds(deployment);
    for (const { heartbeat: period } of [network, ...network.updates]) this.allowPeriod(period);
  }

  /** Some nodes may be sending their heartbeats this far apart. */
  allowPeriod(seconds: number): void {
    this.longestPeriod = Math.max(this.longestPeriod, seconds);
  }

  hear({ origin, tag, data, age }: Report, now: number): void {
    if (tag !== heartbeat.tag) return;
    const { survey } = this.deployment;
    const { xMm, yMm, sensing, parent: address } = decodeRecord(heartbeat, data);
    const parent = survey.nodeAt(address);
    if (parent && !this.gateways.includes(origin.id)) this.parents.set(origin.id, parent.id);
    const madeAt = now - age;
    // After a repair, an old report can arrive behind a newer one.
    if (madeAt < (this.latest.get(origin.id)?.madeAt ?? -Infinity)) return;
    this.latest.set(origin.id, { at: survey.fromMillimetres(xMm, yMm), sensing: sensing !== 0, madeAt });
  }

  /** The nodes whose sensors are on, as far as the station can tell, and where they stand. */
  sensing(now: number): Sensor[] {
    return [...this.latest]
      .filter(([, { sensing, madeAt }]) => sensing && now - madeAt <= SILENT_PERIODS * this.longestPeriod)
      .map(([id, { at }]) => ({ id, x: at[0], y: at[1] }));
  }
}
