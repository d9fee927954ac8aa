import { DOZE_MS, encodeFrame, type Frame, WAKE_UP } from "../../host/serial/frames.js";

/** A pickup's answer takes 40 ms of the line. */
const FIRST_WAIT_SECONDS = 0.15;
const LONGEST_WAIT_SECONDS = 0.8;

/** One numbered request at a time, resent until it is answered. Unlike a `Link`, it is told the time and never gives up. */
export class Requests {
  private number = 0;
  private lastWriteAt = -Infinity;
  private pending: { line: Buffer; wait: number; answered: (reply: Frame) => void } | undefined;

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  get busy(): boolean {
    return this.pending !== undefined;
  }

  send(type: number, body: Buffer, now: number, answered: (reply: Frame) => void): void {
    this.number = (this.number + 1) & 0xffff;
    this.pending = { line: encodeFrame({ type, number: this.number, body }), wait: FIRST_WAIT_SECONDS, answered };
    this.writeLine(this.pending.line, now);
  }

  resendIfDue(now: number): void {
    const { pending } = this;
    if (!pending || now - this.lastWriteAt < pending.wait) return;
    pending.wait = Math.min(2 * pending.wait, LONGEST_WAIT_SECONDS);
    this.writeLine(pending.line, now);
  }

  hear(reply: Frame): void {
    const { pending } = this;
    if (!pending || reply.number !== this.number) return;
    this.pending = undefined;
    pending.answered(reply);
  }

  private writeLine(line: Buffer, now: number): void {
    const dozing = now - this.lastWriteAt > DOZE_MS / 1000;
    this.lastWriteAt = now;
    this.write(dozing ? Buffer.concat([WAKE_UP, line]) : line);
  }
}
