// How a frame reaches radios that sleep: it is aimed at one of their windows, and the host sends it then.
import { BROADCAST, EventKind, SendStatus } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { event, sendStatus } from "../kernel/event";
import { self } from "../kernel/kernel";
import { aim } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { Advert, AdvertFlag, Beacon, own } from "./advert";
import { timeIsHeld } from "./freshness";
import { holdLink, linkReady, linkSetting, MAX_BODY_BYTES, outbox, sentOn, transmit, transmitHeld } from "./link";
import { Port } from "./ports";
import { drawSharedTurnUs, noteBroadcast } from "./schedule";
import { isScheduled } from "./setting";
import { cycleUs, phaseAt } from "./sync";

const LONGEST_LEAD_SLOTS: u32 = 8;
/** A frame that is on time shortens the lead by this share. */
const LEAD_FADE_SHIFT = 6;
/** A node that finds the shared window busy draws its next turn from twice as many, up to this. */
const MAX_BACKOFF_CYCLES: u32 = 8;
/** Turns that a frame of `transmitWaking` is given. */
const MAX_TURNS: u8 = 4;

@unmanaged
class Wakeup {
  /** This node's next turn in a shared window, unless it is past. */
  turnUs: u32;
  /** Added to the least lead, for a processor that has been late. */
  slownessUs: u32;
  backoffCycles: u32;
  /** Of the frame of `transmitWaking`, if it is under way. */
  turnsLeft: u8;
  retrying: bool;
}

const state = changetype<Wakeup>(memory.data(offsetof<Wakeup>()));

/** How long before its time a frame is written. */
export function leadUs(): u32 {
  return linkSetting.slotUs / 4 + state.slownessUs;
}

/** Whether the moment is not ahead, or is too near for a frame to be written in time. */
export function isMissed(momentUs: u32): bool {
  return momentUs - after(leadUs() / 2) > (MAX_BACKOFF_CYCLES + 1) * cycleUs();
}

function turnHasCome(): bool {
  if (isMissed(state.turnUs)) state.turnUs = drawSharedTurnUs(leadUs() + randomBelow(state.backoffCycles) * cycleUs());
  return due(state.turnUs - leadUs());
}

/** Whether the network's own frames may go. */
export function mayTransmit(): bool {
  return linkReady() && !timeIsHeld();
}

/** Whether `transmitWaking` or `sendBeacon` may be called now. If not, ask again at each event: one will come. */
export function clearToWake(): bool {
  return mayTransmit() && (!isScheduled() || turnHasCome());
}

/** As `transmit`, but in the shared window, where it reaches radios that sleep. */
export function transmitWaking(port: Port, destination: i32, bodyBytes: i32): bool {
  if (isScheduled() && linkReady() && <u32>bodyBytes <= <u32>MAX_BODY_BYTES) {
    state.turnsLeft = MAX_TURNS;
    aim(state.turnUs, 0);
  }
  return transmit(port, destination, bodyBytes, 0);
}

/** Starts the body in `outbox` with what this node has to say of itself. */
export function writeAdvert(flags: i32): void {
  own.xMm = self.xMm;
  own.yMm = self.yMm;
  own.flags = <u8>flags;
  copyBytes(outbox, changetype<usize>(own), offsetof<Beacon>());
}

/** Makes the advert in `outbox` tell the time. It then goes at `atUs` or not at all. */
export function timeAdvert(atUs: u32): void {
  if (!isScheduled()) return;
  const advert = changetype<Advert>(outbox);
  advert.flags |= <u8>AdvertFlag.Timed;
  advert.phase = phaseAt(atUs);
  aim(atUs, 0);
}

/** Call when `clearToWake`. */
export function sendBeacon(): void {
  writeAdvert(0);
  timeAdvert(state.turnUs);
  transmit(Port.Neighbours, BROADCAST, offsetof<Beacon>(), 0);
}

function learnLead(): void {
  if (sendStatus() == SendStatus.Late) {
    state.slownessUs = min(state.slownessUs + leadUs() / 2, LONGEST_LEAD_SLOTS * linkSetting.slotUs);
  } else {
    state.slownessUs -= state.slownessUs >> LEAD_FADE_SHIFT;
  }
}

function learnBackoff(): void {
  if (sendStatus() == SendStatus.Ok) noteBroadcast();
  const busy = sendStatus() == SendStatus.ChannelBusy;
  state.backoffCycles = busy ? min(max<u32>(2 * state.backoffCycles, 1), MAX_BACKOFF_CYCLES) : 0;
}

function endTurn(): void {
  state.turnsLeft = sendStatus() == SendStatus.Ok ? 0 : state.turnsLeft - 1;
  state.retrying = state.turnsLeft != 0;
  if (state.retrying) holdLink();
}

/** Call for every event of a scheduled radio, before the parts that send. */
export function runWakeup(): void {
  if (event.kind == EventKind.Sent) {
    learnLead();
    if (state.turnsLeft != 0 || sentOn(Port.Neighbours)) learnBackoff();
    if (state.turnsLeft != 0) endTurn();
  }
  if (state.retrying && turnHasCome()) {
    state.retrying = false;
    aim(state.turnUs, 0);
    transmitHeld();
  }
}
