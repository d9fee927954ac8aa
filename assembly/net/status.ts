// What a node tells the gateway of itself: a heartbeat.
import { EventKind } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { self } from "../kernel/kernel";
import { measure } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { HEARTBEAT_REPORT, HEARTBEAT_SETTING, HeartbeatReport, HeartbeatSetting } from "../records/network";
import { own } from "./advert";
import { collectRecord } from "./collection";
import { readDisseminated } from "./dissemination";
import { timeJumped } from "./freshness";
import { isSensing } from "./power";
import { Urgency } from "./queue";
import { routing } from "./routes";
import { paceUs } from "./setting";

/** A period comes over the air, and one outside these would keep the node sending for ever. */
const SHORTEST_PERIOD_US: u32 = 1_000_000;
const LONGEST_PERIOD_US: u32 = 1_800_000_000;

@unmanaged
class Status {
  heartbeatUs: u32;
  hasReported: bool;
}

export const heartbeatSetting = changetype<HeartbeatSetting>(memory.data(offsetof<HeartbeatSetting>(), 4));
const state = changetype<Status>(memory.data(offsetof<Status>(), 4));
const heartbeat = changetype<HeartbeatReport>(memory.data(offsetof<HeartbeatReport>(), 4));

function sendHeartbeat(): void {
  const parent = routing.parent;
  heartbeat.xMm = self.xMm;
  heartbeat.yMm = self.yMm;
  heartbeat.parent = parent ? parent.address : 0;
  heartbeat.charge = own.charge;
  heartbeat.sensing = <u8>isSensing();
  state.hasReported = true;
  collectRecord(Urgency.State, HEARTBEAT_REPORT, heartbeat);
  measure();
}

export function runStatus(): void {
  if (readDisseminated(HEARTBEAT_SETTING, heartbeatSetting) || event.kind == EventKind.Boot) {
    state.heartbeatUs = after(randomBelow(heartbeatSetting.periodUs));
  }
  // Whoever adds a node to a running network is waiting to see it.
  if (timeJumped() && !state.hasReported) state.heartbeatUs = after(randomBelow(paceUs()));
  // The gateway hears at once when a node goes on duty, and when one that it knows as sensing goes to sleep.
  if (heartbeat.sensing ? !isSensing() : isSensing() && own.dutyRangeMm != 0) sendHeartbeat();
  while (heartbeatSetting.periodUs != 0 && due(state.heartbeatUs)) {
    state.heartbeatUs = after(min(max(heartbeatSetting.periodUs, SHORTEST_PERIOD_US), LONGEST_PERIOD_US));
    sendHeartbeat();
  }
}
