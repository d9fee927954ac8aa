// The order in which the network's parts run, around the parts that use it.
import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { HEARTBEAT_SETTING, NETWORK_SETTING } from "../records/network";
import { runBeacons } from "./beacon";
import { forwardReports, receiveReports } from "./collection";
import { runDissemination } from "./dissemination";
import { switchPower } from "./power";
import { hasGateway, network } from "./setting";
import { heartbeatSetting, runStatus } from "./status";
import { runWakeup } from "./wakeup";

/** Follows `openLink`. */
export function openNetwork(): void {
  readSetting(NETWORK_SETTING, network);
  readSetting(HEARTBEAT_SETTING, heartbeatSetting);
  if (event.kind == EventKind.Setting) return;
  runWakeup();
  if (!hasGateway()) return;
  receiveReports();
  runDissemination();
}

/** Comes before `endEvent`, so the other parts have the first claim on the link. */
export function closeNetwork(): void {
  if (event.kind == EventKind.Setting) return;
  if (hasGateway()) {
    runStatus();
    forwardReports();
  }
  if (network.beaconUs != 0) runBeacons();
  switchPower();
}
