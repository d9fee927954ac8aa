// Reports that wait for the gateway, in order of arrival, end to end. While one waits, `ageUs` holds the moment of its birth.
import { copyBytes } from "../kernel/bytes";
import { since } from "../kernel/clock";
import { CollectedReport } from "../records/network";
import { isGateway } from "./setting";

/** The lower goes first, and is the last to be lost. */
export const enum Urgency {
  /** Something happened, and nothing later will tell of it. */
  Alarm,
  /** One of a stream of measurements. */
  Sample,
  /** How the node is. Its next report with the same tag outdates it. */
  State,
}

export const HEADER_BYTES: i32 = offsetof<CollectedReport>();
const QUEUE_BYTES = 512;
/** Others' reports may fill this much, less a step for each degree of urgency. The rest is kept for what matters more. */
const RELAYED_BYTES = 448;
const URGENCY_STEP_BYTES = 48;
/** Until a gateway hands a report over, its urgency rides in the top bits of `hops`. */
export const URGENCY_SHIFT: u16 = 14;
export const HOPS_MASK: u16 = (1 << URGENCY_SHIFT) - 1;
/** A report that has found no way in ten minutes is dropped. */
const LONGEST_AGE_US: u32 = 600_000_000;

@unmanaged
class Queue {
  bytes: i32;
}

export const queue = changetype<Queue>(memory.data(offsetof<Queue>(), 4));
export const queued: usize = memory.data(QUEUE_BYTES);

export function isBackedUp(): bool {
  return queue.bytes > QUEUE_BYTES / 4;
}

export function queueEnd(): usize {
  return queued + queue.bytes;
}

export function reportAt(at: usize): CollectedReport {
  return changetype<CollectedReport>(at);
}

export function bytesOf(at: usize): i32 {
  return HEADER_BYTES + reportAt(at).length;
}

export function urgencyOf(at: usize): Urgency {
  return min<i32>(reportAt(at).hops >> URGENCY_SHIFT, Urgency.State);
}

/** Its origin and sequence number. */
export function nameOf(at: usize): u32 {
  return load<u32>(at, offsetof<CollectedReport>("origin"));
}

/** Copies a report, turning its age into its moment of birth, or back. */
export function copyReport(to: usize, from: usize): void {
  copyBytes(to, from, bytesOf(from));
  reportAt(to).ageUs = since(reportAt(to).ageUs);
}

function remove(at: usize): void {
  const bytes = bytesOf(at);
  queue.bytes -= bytes;
  copyBytes(at, at + bytes, <i32>(queueEnd() - at));
}

export function dequeue(name: u32): void {
  for (let at = queued; at < queueEnd(); at += bytesOf(at)) {
    if (nameOf(at) == name) return remove(at);
  }
}

export function dropOverdue(): void {
  while (queue.bytes != 0 && since(reportAt(queued).ageUs) > LONGEST_AGE_US) remove(queued);
}

/** `report` is not yet queued, so it still holds an age. */
function isOutdatedBy(at: usize, report: usize): bool {
  const old = reportAt(at);
  const sameKind = old.origin == reportAt(report).origin && old.tag == reportAt(report).tag;
  return sameKind && urgencyOf(at) == Urgency.State && since(old.ageUs) > reportAt(report).ageUs;
}

/** What gives way to `report`: a state that it outdates, or for one of this node's the oldest of the least urgent. */
function victimFor(report: usize, isOwn: bool): usize {
  let victim: usize = 0;
  let urgencyToPass = urgencyOf(report);
  for (let at = queued; at < queueEnd(); at += bytesOf(at)) {
    if (isOutdatedBy(at, report)) return at;
    if (!isOwn || urgencyOf(at) <= urgencyToPass) continue;
    victim = at;
    urgencyToPass = urgencyOf(at);
  }
  return victim;
}

/** False if there is no room. Nothing is replaced while there is. */
export function enqueue(report: usize, isOwn: bool): bool {
  const roomBytes = isOwn ? QUEUE_BYTES : RELAYED_BYTES - urgencyOf(report) * URGENCY_STEP_BYTES;
  while (queue.bytes + bytesOf(report) > roomBytes) {
    // A gateway's queue is only full for want of the station, and its children have room to wait.
    const victim = isOwn || !isGateway() ? victimFor(report, isOwn) : 0;
    if (victim == 0) return false;
    // A state that takes another's place needs no more room than that had.
    const swaps = bytesOf(victim) >= bytesOf(report);
    remove(victim);
    if (swaps) break;
  }
  copyReport(queueEnd(), report);
  queue.bytes += bytesOf(report);
  return true;
}
