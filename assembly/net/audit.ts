// Off by default: on a board, whoever floods the air would flood the serial link too.
import { Event, event } from "../kernel/event";
import { readSetting } from "../kernel/kernel";
import { report } from "../kernel/picket";
import { AUDIT_SETTING, AuditSetting, REFUSED_REPORT, RefusedReport } from "../records/node";

const audit = changetype<AuditSetting>(memory.data(offsetof<AuditSetting>()));

export function readAuditSetting(): void {
  readSetting(AUDIT_SETTING, audit);
}

/** The record is the low half of `event.a`. */
export function reportRefusal(): void {
  const source = changetype<usize>(event) + offsetof<Event>("a");
  if (audit.refusals) report(REFUSED_REPORT, source, offsetof<RefusedReport>());
}
