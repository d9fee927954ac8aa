// Beacons in the shared window. One serves routing, dissemination, coverage and both clocks; advert.ts has its fields.
import { EventKind, SendStatus } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { batteryShare, event, sendStatus } from "../kernel/event";
import { measure } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { hasRoute, heard, heardBeacon, own } from "./advert";
import { timeJumped } from "./freshness";
import { receivedOn, sentOn } from "./link";
import { Port } from "./ports";
import { noteBroadcast } from "./schedule";
import { hasGateway, isScheduled, network } from "./setting";
import { ticks } from "./sync";
import { resetTrickle, trickle, trickleTurn } from "./trickle";
import { clearToWake, sendBeacon } from "./wakeup";

/** Trickle's redundancy constant. */
export const ENOUGH_HEARD: u32 = 2;
/** A node that is off duty and has a route may be silent this many doublings longer. */
const IDLE_DOUBLINGS = 2;
/** A node that has let more turns than this pass in silence is one of a crowd. */
const SPARSE_SILENT_TURNS: u32 = 4;

@unmanaged
class Beaconing {
  /** While `recent`, when that ends. */
  recentEndsUs: u32;
  /** Trickle turns since the last beacon. */
  silentTurns: u32;
  /** The next beacon goes whatever the neighbours say. */
  owed: bool;
  /** So did the last. */
  wasOwed: bool;
  /** A beacon was broadcast within half the longest interval. */
  recent: bool;
}

const state = changetype<Beaconing>(memory.data(offsetof<Beaconing>(), 4));

/** For news that no neighbour can give in this node's place. */
export function announce(): void {
  state.owed = true;
  resetTrickle();
}

/** Draws whether this node does a chore that a few of any neighbourhood must do. The denser that is, the less likely. */
export function drawsChore(): bool {
  return randomBelow(state.silentTurns) < SPARSE_SILENT_TURNS;
}

/** Whether this event's beacon tells the neighbours all that this node's would. */
export function heardAsGood(): bool {
  return heardBeacon() && heard.version == own.version && heard.cost <= own.cost;
}

function isOnDuty(): bool {
  return own.dutyRangeMm != 0;
}

function longestIntervalUs(): u32 {
  return network.beaconUs << (isOnDuty() || (hasGateway() && !hasRoute()) ? 0 : IDLE_DOUBLINGS);
}

/** False if the turn must wait for the shared window. */
function takeTurn(): bool {
  if (trickle.heard >= ENOUGH_HEARD && !state.owed && (!isOnDuty() || state.recent)) {
    state.silentTurns++;
    return true;
  }
  if (!clearToWake()) return false;
  sendBeacon();
  state.wasOwed = state.owed;
  state.owed = false;
  return true;
}

function endBeacon(): void {
  if (sendStatus() == SendStatus.Ok) {
    state.silentTurns = 0;
    state.recent = true;
    state.recentEndsUs = after(network.beaconUs >> 1);
  } else if (isScheduled()) {
    // Whoever had the channel may have made this beacon needless, so the turn is taken anew.
    trickle.waiting = true;
    if (state.wasOwed) state.owed = true;
  }
}

/** Call after the parts that may reset Trickle. */
export function runBeacons(): void {
  if (event.kind == EventKind.Battery) own.charge = <u8>(batteryShare() >> 8);
  if (event.kind == EventKind.Boot) measure();
  if (event.kind == EventKind.Boot || timeJumped() || ticks.disagreed) resetTrickle();
  if (receivedOn(Port.Neighbours) && heardAsGood()) trickle.heard++;
  if (isScheduled() && (receivedOn(Port.Neighbours) || receivedOn(Port.Dissemination))) noteBroadcast();
  if (sentOn(Port.Neighbours)) endBeacon();
  if (state.recent && due(state.recentEndsUs)) state.recent = false;

  while (trickleTurn(longestIntervalUs()) && takeTurn()) {
    trickle.waiting = false;
    measure();
  }
}
