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
import { linkReady, linkSetting, outbox, transmit } from "./link";
import { Port } from "./ports";
import { drawSharedTurnUs, noteBroadcast, noteContention } from "./schedule";
import { isScheduled } from "./setting";
import { cycleUs, phaseAt } from "./sync";

const LONGEST_LEAD_SLOTS: u32 = 8;
/** A frame that is on time shortens the lead by this share. */
const LEAD_FADE_SHIFT = 6;
/** A node that meets another's frame in the shared window draws its next turn from twice as many, up to this. */
const MAX_BACKOFF_CYCLES: u32 = 8;

@unmanaged
class Wakeup {
  /** This node's next turn in a shared window, unless it is past. */
  turnUs: u32;
  /** Added to the least lead, for a processor that has been late. */
  slownessUs: u32;
  backoffCycles: u32;
  /** The frame under way was aimed at a turn. */
  inTurn: bool;
}

const state = changetype<Wakeup>(memory.data(offsetof<Wakeup>(), 4));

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

/** As `transmit`, but in the shared window, where it reaches radios that sleep. The frame has one try. */
export function transmitWaking(port: Port, destination: i32, bodyBytes: i32): void {
  state.inTurn = isScheduled();
  if (state.inTurn) aim(state.turnUs, 0);
  transmit(port, destination, bodyBytes, 0);
}

/** Starts the body in `outbox` with what this node has to say of itself. */
export function writeAdvert(flags: i32): void {
  own.xMm = self.xMm;
  own.yMm = self.yMm;
  own.flags = <u8>flags;
  copyBytes(outbox, changetype<usize>(own), offsetof<Beacon>());
}

function writePhase(atUs: u32): void {
  const advert = changetype<Advert>(outbox);
  advert.flags |= <u8>AdvertFlag.Timed;
  advert.phase = phaseAt(atUs);
}

/** Makes the advert in `outbox` tell the time. It then goes after the lead, or not at all. */
export function timeAdvert(): void {
  if (!isScheduled()) return;
  writePhase(after(leadUs()));
  aim(after(leadUs()), 0);
}

export function sendBeacon(): void {
  writeAdvert(0);
  if (isScheduled()) writePhase(state.turnUs);
  transmitWaking(Port.Neighbours, BROADCAST, offsetof<Beacon>());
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
  // Two frames whose turns were close collide, and would again in the next window.
  const contended = sendStatus() == SendStatus.ChannelBusy || sendStatus() == SendStatus.NoAck;
  if (contended) noteContention();
  state.backoffCycles = contended ? min(max<u32>(2 * state.backoffCycles, 1), MAX_BACKOFF_CYCLES) : 0;
}

/** Call for every event of a scheduled radio, before the parts that send. */
export function runWakeup(): void {
  if (event.kind != EventKind.Sent) return;
  learnLead();
  if (state.inTurn) learnBackoff();
  state.inTurn = false;
}
