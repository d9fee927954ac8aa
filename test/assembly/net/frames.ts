import { STAMP_BYTES, TAG_BYTES, tagOf } from "../../../host/frame.js";
import { decodeRecord, encodeRecord, type Layout, recordBytes } from "../../../host/records/layout.js";
import { networkRecords } from "../../../host/records/network.js";

/** As in assembly/net/ports.ts. */
export const Port = {
  tracking: 2,
  ranges: 3,
  neighbours: 4,
  collection: 5,
  dissemination: 6,
  barrier: 8,
  discovery: 9,
  receipts: 10,
} as const;

/** The cost of one transmission, and that of no route at all. */
export const [HOP, NO_ROUTE] = [8, 0xffff];
export const NO_KEEPER = 0xffff;

// As in assembly/net/advert.ts, batch.ts and queue.ts.
export const AdvertFlag = { timed: 1, call: 2, lost: 4, moved: 8 } as const;
export const BatchFlag = { more: 1, wantsTime: 2, wantsEpoch: 4 } as const;
export const Urgency = { alarm: 0, sample: 1, state: 2 } as const;
export const EPOCH_BITS_SHIFT = 3;
const URGENCY_SHIFT = 14;

const ADVERT = {
  phase: "u32",
  version: "u32",
  epoch: "u32",
  rank: "u16",
  cost: "u16",
  keeper: "u16",
  age: "u16",
  flags: "u8",
} as const;
/** Hellos and calls are the same, on the port for discovery. */
export const BEACON = {
  tag: Port.neighbours,
  fields: { ...ADVERT, crowdSlots: "u8", charge: "u8", xMm: "i32", yMm: "i32", dutyRangeMm: "u32" },
} as const;
export const RECEIPT = { tag: Port.receipts, fields: { ...ADVERT, level: "u8", frame: "u8", taken: "u8" } } as const;
const BATCH = { tag: Port.collection, fields: { number: "u8", flags: "u8" } } as const;
const { collected } = networkRecords.reports;

export type Advert = Record<keyof typeof ADVERT, number>;
export type Beacon = Record<keyof typeof BEACON.fields, number>;
export type Receipt = Record<keyof typeof RECEIPT.fields, number>;
export type Report = Record<keyof typeof collected.fields | "urgency", number>;
export type Batch = Record<keyof typeof BATCH.fields, number> & { reports: Report[] };

/** The port and the body. A field that is not given is 0. */
function contentOf<Field extends string>(layout: Layout<Field>, given: Partial<Record<Field, number>>): Uint8Array {
  const zeros = Object.fromEntries(Object.keys(layout.fields).map((name) => [name, 0])) as Record<Field, number>;
  return Uint8Array.of(layout.tag, ...encodeRecord(layout, { ...zeros, ...given }).data);
}

export const beaconContent = (beacon: Partial<Beacon>): Uint8Array => contentOf(BEACON, beacon);
export const receiptContent = (receipt: Partial<Receipt>): Uint8Array => contentOf(RECEIPT, receipt);

/** Each report's data is zeros. */
export function batchContent({ reports, ...head }: Batch): Uint8Array {
  const bytesOf = ({ urgency, hops, ...report }: Report) =>
    encodeRecord(collected, { ...report, hops: hops | (urgency << URGENCY_SHIFT) }, new Uint8Array(report.length)).data;
  return Buffer.concat([contentOf(BATCH, head), ...reports.map(bytesOf)]);
}

export const bodyOf = (payload: Uint8Array): Uint8Array => payload.subarray(1, -TRAILER_BYTES);

export function decodeBatch(body: Uint8Array): Batch {
  const reports: Report[] = [];
  for (let at = recordBytes(BATCH); at < body.length;) {
    const { hops, ...report } = decodeRecord(collected, body.subarray(at));
    reports.push({ ...report, hops: hops % (1 << URGENCY_SHIFT), urgency: hops >> URGENCY_SHIFT });
    at += recordBytes(collected) + report.length;
  }
  return { ...decodeRecord(BATCH, body), reports };
}

export const TRAILER_BYTES = STAMP_BYTES + TAG_BYTES;

export const stampOf = (payload: Uint8Array): number =>
  Buffer.from(payload).readUIntLE(payload.length - TRAILER_BYTES, STAMP_BYTES);

/** The payload that a node with this key would send. `content` is the port and the body. */
export function signed(key: Uint8Array, source: number, destination: number, content: Uint8Array, stamp: number) {
  const stamped = Buffer.concat([content, Buffer.alloc(STAMP_BYTES)]);
  stamped.writeUIntLE(stamp, content.length, STAMP_BYTES);
  return Buffer.concat([stamped, tagOf(key, source, destination, stamped)]);
}
