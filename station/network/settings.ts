import { encodeRecord, type TaggedBytes } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import { IEEE802154_SLOT_US } from "../../plan/radio.js";
import type { Briefing, Deployment } from "../deployment.js";
import { gatewaysOf } from "./gateways.js";
import { LONGEST_LISTEN_INTERVAL, networkTiming } from "./timing.js";

const { settings } = networkRecords;
/** A train must be well within the 800 slots after which the link refuses a frame as stale. */
const LONGEST_INTERVAL_SLOTS = 350;
const SHORTEST_INTERVAL_SLOTS = 6;
/** A link this close to the receiver's limit is taken as weak. */
const WEAK_MARGIN_DB = 3;
const NEVER_WEAK_DBM = -200;

export function heartbeatSetting(seconds: number): TaggedBytes {
  return encodeRecord(settings.heartbeat, { periodUs: seconds * 1e6 });
}

export function networkSettings(deployment: Deployment): Briefing | undefined {
  const { survey, gateway, coverage, network, radio } = deployment;
  if (gateway === undefined && coverage === undefined) return undefined;
  const { listenInterval, windowPeriod, beaconPeriod } = networkTiming(deployment);
  const least = (SHORTEST_INTERVAL_SLOTS * radio.slotUs) / 1e6;
  const most = Math.min(LONGEST_LISTEN_INTERVAL, (LONGEST_INTERVAL_SLOTS * radio.slotUs) / 1e6);
  if (listenInterval !== 0 && (listenInterval < least || listenInterval > most)) {
    survey.refuse("network.listenInterval", `must be from ${least} to ${most} s on this radio, not ${listenInterval}`);
  }
  const common = {
    beaconUs: beaconPeriod * 1e6,
    listenIntervalUs: listenInterval * 1e6,
    weakDbm: radio.goodDbm === undefined ? NEVER_WEAK_DBM : radio.goodDbm + WEAK_MARGIN_DB,
    windowPeriodUs: windowPeriod * 1e6,
    airSlotUs: deployment.line ? Math.min(radio.slotUs, IEEE802154_SLOT_US) : radio.slotUs,
  };
  const recordsWith = (gateway: number, spareGateway: number): TaggedBytes[] => [
    encodeRecord(settings.network, { ...common, gateway, spareGateway }),
    heartbeatSetting(network.heartbeat),
  ];
  const [first, ...spares] = gatewaysOf(deployment);
  const usual = recordsWith(first?.address ?? 0, 0);
  // A node knows that it is a gateway by finding its own address there.
  return (node) => (spares.includes(node) ? recordsWith(node.address, 1) : usual);
}
