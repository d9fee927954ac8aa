// The order in which the network's parts run, around the parts that use it.
import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { HEARTBEAT_SETTING, NETWORK_SETTING } from "../records/network";
import { runBeacons } from "./beacon";
import { answerReports, receiveReports } from "./collection";
import { answerPickup } from "./custody";
import { isSeeking, runDiscovery } from "./discovery";
import { runDissemination } from "./dissemination";
import { forwardReports, isAnswered } from "./forwarding";
import { keepListening, switchPower } from "./power";
import { runRoutes } from "./routes";
import { fadeLoad, keepWindows } from "./schedule";
import { hasGateway, isGateway, isScheduled, network } from "./setting";
import { heartbeatSetting, runStatus } from "./status";
import { runSync } from "./sync";
import { runWakeup } from "./wakeup";

/** Follows `openLink`. */
export function openNetwork(): void {
  readSetting(NETWORK_SETTING, network);
  readSetting(HEARTBEAT_SETTING, heartbeatSetting);
  if (event.kind == EventKind.Setting) return;
  if (isScheduled()) {
    runSync(isSeeking());
    fadeLoad();
    runWakeup();
  }
  if (!hasGateway()) return;
  answerPickup();
  receiveReports();
  runRoutes(isAnswered());
  answerReports();
  runDissemination();
}

/** Comes before `endEvent`, so the other parts have the first claim on the link. */
export function closeNetwork(): void {
  if (event.kind == EventKind.Setting) return;
  if (hasGateway()) {
    runStatus();
    forwardReports();
  }
  if (network.beaconUs != 0) {
    runDiscovery();
    runBeacons();
  }
  if (isScheduled()) keepWindows();
  if (!isScheduled() || isGateway()) keepListening();
  switchPower();
}
