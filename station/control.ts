import type { TaggedBytes } from "../host/records/layout.js";
import { networkRecords } from "../host/records/network.js";
import { type Dispatcher, dispatcherFor } from "./barrier/dispatcher.js";
import type { Deployment } from "./deployment.js";
import { Bulletin } from "./network/bulletin.js";
import { type CollectedReport, Inbox, type Report } from "./network/inbox.js";
import { heartbeatSetting } from "./network/settings.js";

/**
 * The part of the base station that the network depends on: reports and the time go in, and bulletins come out. It has
 * no clock and no wire of its own, so whoever holds the gateways passes the time, in seconds, and carries the bulletin.
 */
export class Control {
  readonly inbox: Inbox;
  private readonly dispatcher: Dispatcher | undefined;
  private readonly posted = new Bulletin();

  /** `startedAt` is when the network was switched on, or else the station. */
  constructor(
    deployment: Deployment,
    private readonly startedAt = 0,
  ) {
    this.dispatcher = dispatcherFor(deployment);
    this.inbox = new Inbox(deployment.survey);
  }

  /** Copies of reports that were dropped. */
  get duplicates(): number {
    return this.inbox.duplicates;
  }

  /** The command that every gateway must be given whenever it changes, and after each of its own boots. */
  get bulletin(): TaggedBytes | undefined {
    return this.posted.command;
  }

  /** How often to call `tick`; absent if there is no need. */
  get tickSeconds(): number | undefined {
    return this.dispatcher?.paceSeconds;
  }

  /** Takes any record from any gateway. Returns the node's report in it, unless there is none or it is a copy. */
  receive({ tag, data }: TaggedBytes, now: number): CollectedReport | undefined {
    const report = tag === networkRecords.reports.collected.tag ? this.inbox.open(data, now) : undefined;
    if (report) this.hear(report, now);
    return report;
  }

  /** Takes a report straight from the node that made it. */
  hear(report: Report, now: number): void {
    this.dispatcher?.hear(report, now - this.startedAt);
  }

  /** Returns whether the bulletin has changed. */
  tick(now: number): boolean {
    const orders = this.dispatcher?.tick(now - this.startedAt);
    return orders !== undefined && this.posted.post(orders);
  }

  /** Asks every node for a heartbeat each `seconds`. Returns whether the bulletin had room. */
  setHeartbeat(seconds: number): boolean {
    return this.posted.post(heartbeatSetting(seconds));
  }
}
