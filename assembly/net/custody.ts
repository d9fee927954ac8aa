// How a gateway hands reports to the base station. At first it sends each down the line as it comes. Once a station has
// made a pickup, it keeps them until the station says that they are stored. So while the station is away its queue fills,
// and back-pressure keeps the rest in the network.
import { event, isCommand, mailbox } from "../kernel/event";
import { report } from "../kernel/picket";
import { save, saved } from "../kernel/saved";
import { COLLECTED_REPORT, PICKUP_SETTING, PickupSetting } from "../records/network";
import { bytesOf, copyReport, dequeue, HOPS_MASK, queued, queueEnd, reportAt } from "./queue";

const NAME_BYTES = 4;

export function handOver(at: usize): void {
  reportAt(at).hops &= HOPS_MASK;
  report(COLLECTED_REPORT, at, bytesOf(at));
}

/** Those that the serial line has no room for come again at the next pickup. */
export function answerPickup(): void {
  if (!isCommand(PICKUP_SETTING)) return;
  const keep = <u8>changetype<PickupSetting>(mailbox).keep;
  if (keep != saved.keepsReports) {
    saved.keepsReports = keep;
    save();
  }
  for (let i = <i32>offsetof<PickupSetting>(); i < event.length; i += NAME_BYTES) dequeue(load<u32>(mailbox + i));
  for (let at = queued; at < queueEnd(); at += bytesOf(at)) {
    copyReport(mailbox, at);
    handOver(mailbox);
  }
}
