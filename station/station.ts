import type { TaggedBytes } from "../host/records/layout.js";
import { networkRecords } from "../host/records/network.js";
import { type Dispatcher, dispatcherFor } from "./barrier/dispatcher.js";
import { Holes } from "./coverage/holes.js";
import type { Deployment } from "./deployment.js";
import { fixesPositions, fixPeriod } from "./localization/settings.js";
import { Tracks } from "./localization/tracks.js";
import { Bulletin } from "./network/bulletin.js";
import { Census } from "./network/census.js";
import { type CollectedReport, Inbox, type Report } from "./network/inbox.js";
import { heartbeatSetting } from "./network/settings.js";

/**
 * The base station. Reports and the time go in; state and bulletins come out. It has no clock and no wire of its own,
 * so whoever holds the gateways passes the time, in seconds since the network was switched on, and carries the bulletin.
 */
export class Station {
  readonly census: Census;
  readonly holes: Holes;
  /** Present if the nodes fix positions. */
  readonly tracks: Tracks | undefined;
  private readonly dispatcher: Dispatcher | undefined;
  private readonly inbox: Inbox;
  private readonly posted = new Bulletin();

  constructor(deployment: Deployment) {
    const { survey } = deployment;
    this.census = new Census(deployment);
    this.holes = new Holes(survey);
    this.tracks = fixesPositions(deployment) ? new Tracks(survey, fixPeriod(deployment)) : undefined;
    this.dispatcher = dispatcherFor(deployment);
    this.inbox = new Inbox(survey);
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
    const report = tag === networkRecords.reports.collected.tag ? this.inbox.open(data) : undefined;
    if (report) this.hear(report, now);
    return report;
  }

  /** Takes a report straight from the node that made it. */
  hear(report: Report, now: number): void {
    this.census.hear(report, now);
    this.holes.hear(report, now);
    this.tracks?.hear(report, now);
    this.dispatcher?.hear(report, now);
  }

  /** Returns whether the bulletin has changed. */
  tick(now: number): boolean {
    const orders = this.dispatcher?.tick(now);
    return orders !== undefined && this.posted.post(orders);
  }

  /** Asks every node for a heartbeat each `seconds`. Returns whether the bulletin had room. */
  setHeartbeat(seconds: number): boolean {
    this.census.allowPeriod(seconds);
    return this.posted.post(heartbeatSetting(seconds));
  }
}
