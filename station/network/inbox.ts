import { decodeRecord, recordBytes } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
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
  hops: number;
}

const { collected } = networkRecords.reports;
/** Sequence numbers kept for each origin. */
const REMEMBERED = 256;
/** Twice as long as the network keeps a report. A number that comes again later is from a node that has rebooted. */
export const REMEMBERED_SECONDS = 1200;

/** Opens what the gateways have collected. A report may come by two paths, or to two gateways, and is let through once. */
export class Inbox {
  /** Copies that were dropped. */
  duplicates = 0;
  /** Reports from an address that no node has. */
  strangers = 0;
  /** By address and sequence number: when it came. */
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
    if (now - (this.seen.get(address)?.get(sequence) ?? -Infinity) < REMEMBERED_SECONDS) {
      this.duplicates++;
      return undefined;
    }
    this.remember(address, sequence, now);
    return { origin, tag, data: record.subarray(recordBytes(collected)), age: ageUs / 1e6, sequence, hops };
  }

  remember(address: number, sequence: number, now: number): void {
    const seen = this.seen.get(address) ?? new Map<number, number>();
    seen.delete(sequence);
    this.seen.set(address, seen.set(sequence, now));
    if (seen.size > REMEMBERED) seen.delete(seen.keys().next().value as number);
  }
}
