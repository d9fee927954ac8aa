import { IDENTITY_SETTING, IdentitySetting } from "../records/node";
import { EventKind } from "./abi";
import { copyBytes } from "./bytes";
import { closeAlarm, openAlarm } from "./clock";
import { bootSeed, event, isSetting, mailbox } from "./event";
import { report } from "./picket";
import { seedRandom } from "./random";
import { restore } from "./saved";

/** For the actions `radio` and `sensor`. */
export const ON: i32 = 1;

/** This node's address and position. */
export const self = changetype<IdentitySetting>(memory.data(offsetof<IdentitySetting>(), 4));

/** Copies the event's data, up to `roomBytes` of it. Data that is short leaves the rest as it was. */
export function readData(to: usize, roomBytes: i32): void {
  copyBytes(to, mailbox, min(roomBytes, event.length));
}

/** If this event is the setting `tag`, copies it into `record`. */
export function readSetting<T>(tag: i32, record: T): bool {
  if (!isSetting(tag)) return false;
  readData(changetype<usize>(record), offsetof<T>());
  return true;
}

/** Hands a whole record to whoever watches this node. */
export function reportRecord<T>(tag: i32, record: T): void {
  report(tag, changetype<usize>(record), offsetof<T>());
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
  seedRandom(bootSeed());
  restore();
}

/** The last call of `picket_event`. */
export function endEvent(): void {
  closeAlarm();
}
