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

/** Opens what the gateways have collected. A report may come by two paths, or to two gateways, and is let through once. */
export class Inbox {
  /** Copies that were dropped. */
  duplicates = 0;
  private readonly seen = new Map<number, Set<number>>();

  constructor(private readonly survey: Survey) {}

  /** Takes a `collected` record. Gives nothing for a copy, or for a report from an address that no node has. */
  open(record: Uint8Array): CollectedReport | undefined {
    const { origin: address, sequence, hops, tag, ageUs } = decodeRecord(collected, record);
    if (!this.isNew(address, sequence)) {
      this.duplicates++;
      return undefined;
    }
    const origin = this.survey.nodeAt(address);
    return origin && { origin, tag, data: record.subarray(recordBytes(collected)), age: ageUs / 1e6, sequence, hops };
  }

  private isNew(address: number, sequence: number): boolean {
    const seen = this.seen.get(address) ?? new Set();
    if (seen.has(sequence)) return false;
    this.seen.set(address, seen.add(sequence));
    if (seen.size > REMEMBERED) seen.delete(seen.values().next().value as number);
    return true;
  }
}
