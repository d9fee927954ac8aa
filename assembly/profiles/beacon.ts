// Broadcasts at a fixed period from a random phase, and always listens. It is the tag that boards track, and
// the workload that is compared with ns-3. Its frames are not authenticated.
import { BROADCAST, EventKind } from "../kernel/abi";
import { clearBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { mailbox } from "../kernel/event";
import { beginEvent, endEvent, readSetting } from "../kernel/kernel";
import { radio, send } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { Port } from "../net/ports";
import { BEACON_SETTING, BeaconSetting } from "../records/node";

export * from "../kernel/exports";

@unmanaged
class Beacon {
  nextUs: u32;
  /** Frames that are due but wait for the radio. */
  backlog: u32;
  sending: bool;
}

const setting = changetype<BeaconSetting>(memory.data(offsetof<BeaconSetting>()));
const beacon = changetype<Beacon>(memory.data(offsetof<Beacon>()));

export function picket_event(kind: i32, nowUs: u32, a: i32, b: i32, length: i32): void {
  // What it hears changes nothing, not even the timer.
  if (kind == EventKind.Frame) return;
  beginEvent(kind, nowUs, a, b, length);
  readSetting(BEACON_SETTING, setting);
  if (kind == EventKind.Setting || setting.periodUs == 0) return;
  if (kind == EventKind.Boot) {
    radio(1);
    beacon.nextUs = after(randomBelow(setting.periodUs));
  }
  if (kind == EventKind.Sent) beacon.sending = false;
  for (; due(beacon.nextUs); beacon.nextUs += setting.periodUs) beacon.backlog++;
  if (beacon.backlog > 0 && !beacon.sending) {
    beacon.backlog--;
    beacon.sending = true;
    // The event's data is not needed, so the mailbox serves as the frame.
    clearBytes(mailbox, setting.bytes);
    store<u8>(mailbox, Port.Beacon);
    send(BROADCAST, 0, mailbox, setting.bytes);
  }
  endEvent();
}
