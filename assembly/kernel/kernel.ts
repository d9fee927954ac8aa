import { IDENTITY_SETTING, IdentitySetting } from "../records/node";
import { EventKind } from "./abi";
import { copyBytes } from "./bytes";
import { closeAlarm, openAlarm } from "./clock";
import { event, mailbox } from "./event";
import { seedRandom } from "./random";
import { restore } from "./saved";

/** This node's address and position. */
export const self = changetype<IdentitySetting>(memory.data(offsetof<IdentitySetting>()));

/** If this event is the setting `tag`, copies it into `record`. */
export function readSetting<T>(tag: i32, record: T): bool {
  return copySetting(tag, changetype<usize>(record), offsetof<T>());
}

function copySetting(tag: i32, record: usize, bytes: i32): bool {
  if (event.kind != EventKind.Setting || event.a != tag) return false;
  copyBytes(record, mailbox, min(bytes, event.length));
  return true;
}

/** The first call of `picket_event`. */
export function beginEvent(kind: i32, nowUs: u32, a: i32, b: i32, length: i32): void {
  event.kind = kind;
  event.nowUs = nowUs;
  event.a = a;
  event.b = b;
  event.length = length;
  openAlarm();
  readSetting(IDENTITY_SETTING, self);
  if (kind != EventKind.Boot) return;
  seedRandom(a);
  restore();
}

/** The last call of `picket_event`. */
export function endEvent(): void {
  closeAlarm();
}
