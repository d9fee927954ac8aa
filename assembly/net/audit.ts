// Off by default: on a board, whoever floods the air would flood the serial link too.
import { frameSource } from "../kernel/event";
import { readSetting, reportRecord } from "../kernel/kernel";
import { AUDIT_SETTING, AuditSetting, REFUSED_REPORT, RefusedReport } from "../records/node";

const audit = changetype<AuditSetting>(memory.data(offsetof<AuditSetting>(), 4));
const refused = changetype<RefusedReport>(memory.data(offsetof<RefusedReport>(), 4));

export function readAuditSetting(): void {
  readSetting(AUDIT_SETTING, audit);
}

export function reportRefusal(): void {
  if (!audit.refusals) return;
  refused.source = <u16>frameSource();
  reportRecord(REFUSED_REPORT, refused);
}
