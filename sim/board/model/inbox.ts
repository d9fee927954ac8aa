import type { EventQueue } from "../../core/queue.js";
import type { Frame } from "../../core/radio/medium.js";

const QUEUE_FRAMES = 4;
const RECENT_SENDERS = 8;
const REPEAT_MEMORY_US = 1_000_000;

export interface Heard {
  frame: Frame;
  dbm: number;
  /** When its first bit came, in the world's time. */
  beganUs: number;
  inWindow: boolean;
}

/** boards/core/inbox.c: frames that wait for the event loop. When it is full, the new one is dropped. */
export class Inbox {
  dropped = 0;
  private readonly frames: Heard[] = [];
  /** Unicasts already taken, whose sender may have missed the acknowledgement. */
  private readonly recent: { identity: number; atUs: number }[] = [];

  constructor(private readonly queue: EventQueue) {}

  get waiting(): boolean {
    return this.frames.length > 0;
  }

  add(heard: Heard): boolean {
    const fits = this.frames.length < QUEUE_FRAMES;
    if (fits) this.frames.push(heard);
    else this.dropped++;
    return fits;
  }

  /** Whether it is to be acknowledged. */
  addOnce(heard: Heard): boolean {
    const { frame } = heard;
    const { nowUs } = this.queue;
    const identity = (frame.sequence << 16) | frame.source;
    if (this.recent.some((one) => one.identity === identity && nowUs - one.atUs < REPEAT_MEMORY_US)) return true;
    if (!this.add(heard)) return false;
    if (this.recent.push({ identity, atUs: nowUs }) > RECENT_SENDERS) this.recent.shift();
    return true;
  }

  take(): Heard | undefined {
    return this.waiting ? this.frames.shift() : undefined;
  }
}
