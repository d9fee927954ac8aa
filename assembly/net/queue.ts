// Reports that wait for the gateway, oldest first, end to end. While one waits, `ageUs` holds the moment of its birth.
import { copyBytes } from "../kernel/bytes";
import { since } from "../kernel/clock";
import { CollectedReport } from "../records/network";

export const HEADER_BYTES: i32 = offsetof<CollectedReport>();
const QUEUE_BYTES = 512;

@unmanaged
class Queue {
  bytes: i32;
}

export const queue = changetype<Queue>(memory.data(offsetof<Queue>()));
export const queued: usize = memory.data(QUEUE_BYTES);

export function reportAt(at: usize): CollectedReport {
  return changetype<CollectedReport>(at);
}

export function bytesOf(at: usize): i32 {
  return HEADER_BYTES + reportAt(at).length;
}

/** Its origin and sequence number, which is never 0. */
export function nameOf(at: usize): u32 {
  return load<u32>(at, offsetof<CollectedReport>("origin"));
}

/** Copies a report, turning its age into its moment of birth, or back. */
export function copyReport(to: usize, from: usize): void {
  copyBytes(to, from, bytesOf(from));
  reportAt(to).ageUs = since(reportAt(to).ageUs);
}

/** False if there is no room. */
export function enqueue(report: usize): bool {
  if (queue.bytes + bytesOf(report) > QUEUE_BYTES) return false;
  copyReport(queued + queue.bytes, report);
  queue.bytes += bytesOf(report);
  return true;
}

/** Drops the report of this name, if it is there, and all before it. */
export function dequeueThrough(name: u32): bool {
  for (let bytes = 0; bytes < queue.bytes;) {
    const found = nameOf(queued + bytes) == name;
    bytes += bytesOf(queued + bytes);
    if (!found) continue;
    queue.bytes -= bytes;
    copyBytes(queued, queued + bytes, queue.bytes);
    return true;
  }
  return false;
}
