// Authenticated frames, one at a time: port (1 byte), body, stamp (6), tag (8).
//
// There is no queue. A part with something to say waits for `linkReady()`, which it checks after every event, and
// then writes its body straight into `outbox`; so what goes on the air is never out of date.
import { EventKind, MAX_PAYLOAD_BYTES } from "../kernel/abi";
import { event, frameAddresses, frameSource, mailbox } from "../kernel/event";
import { readSetting, self } from "../kernel/kernel";
import { send } from "../kernel/picket";
import { KEY_SETTING, KeySetting, LINK_SETTING, LinkSetting } from "../records/node";
import { acceptStamp, keepTime, networkTimeUs, nextStamp } from "./freshness";
import { Port } from "./ports";
import { sipHash } from "./siphash";
import { readAuditSetting, reportRefusal } from "./audit";

const STAMP_BYTES = 6;
const TAG_BYTES = 8;
const OVERHEAD_BYTES = 1 + STAMP_BYTES + TAG_BYTES;
export const MAX_BODY_BYTES = MAX_PAYLOAD_BYTES - OVERHEAD_BYTES;
/** A frame is refused once it is this many slots old: 2.4 s on 802.15.4. */
const MAX_AGE_SLOTS = 800;
const LONGEST_AGE_US: u32 = 60_000_000;

@unmanaged
class Link {
  frameLagUs: i64;
  /** The port whose frame the radio is sending. */
  sending: i32;
  /** The port that this event's `sent` or `frame` is for. */
  finished: i32;
  received: i32;
  keyed: bool;
}

const link = changetype<Link>(memory.data(offsetof<Link>(), 8));
const key = changetype<KeySetting>(memory.data(offsetof<KeySetting>(), 8));
const frame: usize = memory.data(MAX_PAYLOAD_BYTES);

export const linkSetting = changetype<LinkSetting>(memory.data(offsetof<LinkSetting>(), 4));
export const outbox: usize = frame + 1;
export const inbox: usize = mailbox + 1;

/** The tag covers both addresses too. They are put where the tag goes while it is computed. */
function tagOf(start: usize, tagAt: usize, addresses: i32): u64 {
  store<i32>(tagAt, addresses);
  return sipHash(changetype<usize>(key), start, <i32>(tagAt - start) + 4);
}

function authentic(): bool {
  if (!link.keyed || event.length < OVERHEAD_BYTES || event.length > MAX_PAYLOAD_BYTES) return false;
  if (sender() == self.address) return false;
  const tagAt = mailbox + event.length - TAG_BYTES;
  const tag = load<u64>(tagAt);
  if (tag != tagOf(mailbox, tagAt, frameAddresses())) return false;
  const stamp = load<u64>(tagAt - 8) >> 16;
  link.frameLagUs = networkTimeUs() - (stamp << 10);
  return acceptStamp(sender(), stamp, maxAgeUs());
}

/** By how much this event's frame's stamp was behind this node's time. */
export function frameLagUs(): i64 {
  return link.frameLagUs;
}

/** How long ago this event's frame was written, as one late in a train was; 0 if the two nodes' times disagree. */
export function frameAgeUs(): u32 {
  return <u64>link.frameLagUs < maxAgeUs() ? <u32>link.frameLagUs : 0;
}

/** No frame is accepted later than this after it was written. */
export function maxAgeUs(): u32 {
  return min(linkSetting.slotUs, LONGEST_AGE_US / MAX_AGE_SLOTS) * MAX_AGE_SLOTS;
}

/**
 * Follows `beginEvent`. False means a forged, garbled or replayed frame: the caller returns at once, without
 * `endEvent`, so that such a frame cannot even change when something else is done. Nor may a stale frame be
 * answered with the time: a neighbour whose time lags looks just like a replay. It catches up at the next hello.
 */
export function openLink(): bool {
  readAuditSetting();
  readSetting(LINK_SETTING, linkSetting);
  if (readSetting(KEY_SETTING, key)) link.keyed = true;
  link.finished = link.received = Port.None;
  if (event.kind == EventKind.Setting) return true;
  keepTime();
  if (event.kind == EventKind.Sent) {
    link.finished = link.sending;
    link.sending = Port.None;
  } else if (event.kind == EventKind.Frame) {
    if (!authentic()) {
      reportRefusal();
      return false;
    }
    link.received = load<u8>(mailbox);
  }
  return true;
}

/** Whether this event is an authentic frame for `port`, with its body in `inbox`. */
export function receivedOn(port: Port): bool {
  return link.received == port;
}

export function inboxBytes(): i32 {
  return event.length - OVERHEAD_BYTES;
}

export function sender(): u32 {
  return frameSource();
}

/** Whether this event ends a frame sent on `port`; `sendStatus()` then says how it went. */
export function sentOn(port: Port): bool {
  return link.finished == port;
}

/** A node that was given no key stays silent: there is no default. */
export function linkReady(): bool {
  return link.sending == Port.None && link.keyed;
}

/** Sends the body in `outbox`. Refuses, with false, one that is too long or that comes while the link is busy. */
export function transmit(port: Port, destination: i32, bodyBytes: i32, flags: i32): bool {
  if (!linkReady() || <u32>bodyBytes > <u32>MAX_BODY_BYTES) return false;
  const tagAt = outbox + bodyBytes + STAMP_BYTES;
  store<u8>(frame, port);
  store<u64>(outbox + bodyBytes, nextStamp());
  store<u64>(tagAt, tagOf(frame, tagAt, self.address | (destination << 16)));
  link.sending = port;
  send(destination, flags, frame, bodyBytes + OVERHEAD_BYTES);
  return true;
}

/** From a `sent` event: hides it from the other parts, as the frame will be sent again. */
export function hideSent(): void {
  link.finished = Port.None;
}
