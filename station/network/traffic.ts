// The reports that a deployment makes in its steady state. Holds, releases, holes and users' own are not foreseen.
import { type Layout, recordBytes } from "../../host/records/layout.js";
import { localizationRecords } from "../../host/records/localization.js";
import { movementRecords } from "../../host/records/movement.js";
import { networkRecords } from "../../host/records/network.js";
import { paceSeconds, tooLargeForNodes } from "../barrier/settings.js";
import type { Deployment } from "../deployment.js";
import { fixPeriod } from "../localization/settings.js";

/** One kind of report. */
export interface Stream {
  kind: "heartbeats" | "fixes" | "barrier reports";
  /** With its header. */
  bytes: number;
  /** How many the node at an index makes. */
  perSecond(index: number): number;
}

const { collected, heartbeat } = networkRecords.reports;
const bytesOf = (record: Layout): number => recordBytes(collected) + recordBytes(record);

export function heartbeats(periodSeconds: number): Stream {
  return { kind: "heartbeats", bytes: bytesOf(heartbeat), perSecond: () => 1 / periodSeconds };
}

/** Nothing unless the station plans a barrier. */
export function barrierReports(deployment: Deployment): Stream[] {
  const { survey, barrier } = deployment;
  if (!barrier || !tooLargeForNodes(survey, barrier.shape)) return [];
  const periodSeconds = paceSeconds(deployment, barrier) * movementRecords.enums.paces.report;
  const perSecond = (index: number): number => (survey.nodes[index].carried ? 0 : 1 / periodSeconds);
  return [{ kind: "barrier reports", bytes: bytesOf(movementRecords.reports.mover), perSecond }];
}

/** `targets` is, by node index, how many targets that node is expected to be fixing at a time. */
export function fixes(deployment: Deployment, targets: ArrayLike<number>): Stream {
  const periodSeconds = fixPeriod(deployment);
  const perSecond = (index: number): number => targets[index] / periodSeconds;
  return { kind: "fixes", bytes: bytesOf(localizationRecords.reports.fix), perSecond };
}
