import { decodeRecord, type RecordGroup, recordBytes } from "./layout.js";
import { coverageRecords } from "./coverage.js";
import { localizationRecords } from "./localization.js";
import { movementRecords } from "./movement.js";
import { networkRecords } from "./network.js";
import { nodeRecords } from "./node.js";
import { trackingRecords } from "./tracking.js";

/** Each group has sixteen tags for settings and sixteen for reports. Tags from 128 are for users' firmware. */
export const RECORD_GROUPS: Readonly<Record<string, RecordGroup>> = {
  node: nodeRecords,
  tracking: trackingRecords,
  network: networkRecords,
  coverage: coverageRecords,
  movement: movementRecords,
  localization: localizationRecords,
};

const reportsByTag = new Map(
  Object.values(RECORD_GROUPS).flatMap((group) =>
    Object.entries(group.reports ?? {}).map(([name, layout]) => [layout.tag, { name, layout }] as const),
  ),
);

/** A report as JSON: its name and fields. Bytes that no layout describes are given in hexadecimal as `data`. */
export function describeReport(tag: number, data: Uint8Array): Record<string, string | number> {
  const known = reportsByTag.get(tag);
  if (!known) return { report: tag, data: Buffer.from(data).toString("hex") };
  const tail = data.subarray(recordBytes(known.layout));
  return {
    report: known.name,
    ...decodeRecord(known.layout, data),
    ...(tail.length > 0 && { data: Buffer.from(tail).toString("hex") }),
  };
}
