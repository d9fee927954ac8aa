import type { TaggedBytes } from "../../host/records/layout.js";

/** A board that gives no greeting in this time, or in this many records, is listened to all the same. */
const LONGEST_SECONDS = 1.5;
const MOST_RECORDS = 1000;

/**
 * The records that come first when a port is opened, or the station was held up. They may have lain in a buffer
 * all that while, so they are held back until a fresh notice tells the board's time, and are dated by that.
 */
export class Backlog {
  private readonly held: { record: TaggedBytes; cameAt: number; uptime: number }[] = [];
  private bootedAt = Infinity;

  /** `uptime` is the board's, from a notice that has just come. */
  hear(uptime: number, record: TaggedBytes | undefined, now: number): void {
    this.bootedAt = now - uptime;
    if (record) this.held.push({ record, cameAt: now, uptime });
  }

  isOverdue(now: number): boolean {
    return this.held.length >= MOST_RECORDS || now - (this.held[0]?.cameAt ?? now) > LONGEST_SECONDS;
  }

  /** Each record, and when it left the board. */
  dated(): [record: TaggedBytes, at: number][] {
    return this.held.map(({ record, cameAt, uptime }) => [record, Math.min(cameAt, this.bootedAt + uptime)]);
  }
}
