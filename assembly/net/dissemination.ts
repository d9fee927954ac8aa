// Spreads the base station's settings. They travel together as one bulletin, whose version every beacon carries, so a
// node that missed it, or has rebooted, is found out and told.
import { BROADCAST, SendStatus } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { event, isCommand, mailbox, sendStatus } from "../kernel/event";
import { report } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { BULLETIN_REPORT, BULLETIN_SETTING } from "../records/network";
import { heard, heardAdvert, own } from "./advert";
import { networkTimeUs } from "./freshness";
import { inbox, inboxBytes, MAX_BODY_BYTES, outbox, receivedOn, sentOn } from "./link";
import { Port } from "./ports";
import { isScheduled, paceUs } from "./setting";
import { resetTrickle } from "./trickle";
import { clearToWake, transmitWaking } from "./wakeup";

const VERSION_BYTES = 4;

@unmanaged
class Dissemination {
  /** Of the bulletin, with its version. */
  bytes: i32;
  sendUs: u32;
  /** Copies from neighbours that would make this node's own needless; 0 if it owes none. */
  owed: i32;
  /** The bulletin came in this event. */
  fresh: bool;
}

const state = changetype<Dissemination>(memory.data(offsetof<Dissemination>(), 4));
/** The version, then records of tag, length and data. */
const bulletin: usize = memory.data(MAX_BODY_BYTES);

/**
 * The data of the record `tag` if a bulletin with it came in this event, and otherwise 0. A record comes again with
 * each later bulletin and after a reboot, so taking it twice must be harmless.
 */
export function disseminated(tag: i32): usize {
  const end = bulletin + state.bytes;
  for (let at = bulletin + VERSION_BYTES + 2; state.fresh && at <= end; at += disseminatedBytes(at) + 2) {
    if (load<u8>(at - 2) == tag && at + disseminatedBytes(at) <= end) return at;
  }
  return 0;
}

export function disseminatedBytes(data: usize): i32 {
  return load<u8>(data - 1);
}

/** As `readSetting`, for a setting that comes over the air. */
export function readDisseminated<T>(tag: i32, record: T): bool {
  const data = disseminated(tag);
  if (data != 0) copyBytes(changetype<usize>(record), data, min(<i32>offsetof<T>(), disseminatedBytes(data)));
  return data != 0;
}

/** Turns in the shared window are random already. */
function offer(): void {
  if (state.owed == 0) state.sendUs = after(isScheduled() ? 0 : randomBelow(paceUs()));
  state.owed = 2;
}

function adopt(version: u32, records: usize, bytes: i32): void {
  if (<u32>bytes > <u32>(MAX_BODY_BYTES - VERSION_BYTES)) return;
  store<u32>(bulletin, (own.version = version));
  copyBytes(bulletin + VERSION_BYTES, records, bytes);
  state.bytes = bytes + VERSION_BYTES;
  state.fresh = true;
  report(BULLETIN_REPORT, bulletin, VERSION_BYTES);
  offer();
  resetTrickle();
}

/** Call before any part that reads a disseminated record. */
export function runDissemination(): void {
  state.fresh = false;
  if (isCommand(BULLETIN_SETTING)) {
    // The network's time outlives a reboot, so the gateway never uses a version twice.
    adopt(max(own.version, <u32>(networkTimeUs() >> 20)) + 1, mailbox, event.length);
  }
  if (receivedOn(Port.Dissemination)) {
    const version = load<u32>(inbox);
    if (version > own.version) adopt(version, inbox + VERSION_BYTES, inboxBytes() - VERSION_BYTES);
    else if (version == own.version && state.owed != 0) state.owed--;
  }
  if (heardAdvert()) {
    if (heard.version < own.version) offer();
    if (heard.version > own.version) resetTrickle();
  }
  if (sentOn(Port.Dissemination) && sendStatus() != SendStatus.Ok && isScheduled()) offer();
  if (state.owed != 0 && due(state.sendUs) && clearToWake()) {
    state.owed = 0;
    copyBytes(outbox, bulletin, state.bytes);
    transmitWaking(Port.Dissemination, BROADCAST, state.bytes);
  }
}
