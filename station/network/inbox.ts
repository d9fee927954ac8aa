import { decodeRecord, recordBytes } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import { crc32 } from "../../host/serial/digest.js";
import type { Survey, SurveyedNode } from "../survey.js";

/** A record that a node made for the station. */
export interface Report {
  origin: SurveyedNode;
  tag: number;
  /** A view of the caller's bytes, so it must not be kept. */
  data: Uint8Array;
  /** Seconds since it was made. Only durations are taken from nodes, so their clocks need not agree. */
  age: number;
}

/** A report that came through a gateway. */
export interface CollectedReport extends Report {
  /** Its number among its origin's. */
  sequence: number;
  /** Of its tag and data. A node that has rebooted may use a number again, but seldom for the same report. */
  digest: number;
  hops: number;
}

const { collected } = networkRecords.reports;
/** Sequence numbers kept for each origin. */
const REMEMBERED = 256;
/** Longer than a report's age can be counted, which is half a turn of a node's clock. */
export const REMEMBERED_SECONDS = 2400;
/** With a sequence number, it makes a key that V8 keeps as a small integer. */
const DIGEST_MASK = 0x3fff;

const keyOf = (sequence: number, digest: number): number => (digest << 16) | sequence;

/** Opens what the gateways have collected. A report may come by two paths, or to two gateways, and is let through once. */
export class Inbox {
  /** Copies that were dropped. */
  duplicates = 0;
  /** Reports from an address that no node has. */
  strangers = 0;
  /** By address, and then by sequence number and digest: when it came. */
  private readonly seen = new Map<number, Map<number, number>>();

  constructor(private readonly survey: Survey) {}

  /** Takes a `collected` record. Gives nothing for a copy, or for a report from an address that no node has. */
  open(record: Uint8Array, now: number): CollectedReport | undefined {
    const { origin: address, sequence, hops, tag, ageUs } = decodeRecord(collected, record);
    const origin = this.survey.nodeAt(address);
    if (!origin) {
      this.strangers++;
      return undefined;
    }
    const data = record.subarray(recordBytes(collected));
    const digest = (crc32(data) + tag) & DIGEST_MASK;
    if (now - (this.seen.get(address)?.get(keyOf(sequence, digest)) ?? -Infinity) < REMEMBERED_SECONDS) {
      this.duplicates++;
      return undefined;
    }
    this.remember(address, sequence, digest, now);
    return { origin, tag, data, age: ageUs / 1e6, sequence, digest, hops };
  }

  remember(address: number, sequence: number, digest: number, now: number): void {
    const seen = this.seen.get(address) ?? new Map<number, number>();
    seen.delete(keyOf(sequence, digest));
    this.seen.set(address, seen.set(keyOf(sequence, digest), now));
    if (seen.size > REMEMBERED) seen.delete(seen.keys().next().value as number);
  }
}
