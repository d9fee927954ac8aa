import { Alarm, type EventQueue } from "../core/queue.js";
import { BYTE_US } from "./model/uart.js";

/** As much as Linux keeps for a serial port. It lasts 0.36 s. */
export const MOST_UNSENT_BYTES = 4096;

/** A host's side of a serial line: what is written goes out byte by byte, at the line's rate. */
export class BytePacer {
  private unsent: number[] = [];
  private readonly nextByte = new Alarm(() => this.sendByte());

  constructor(
    private readonly queue: EventQueue,
    private readonly send: (byte: number) => void,
  ) {}

  /** Bytes that find no room are lost. */
  write(bytes: Uint8Array): void {
    this.unsent.push(...bytes.subarray(0, MOST_UNSENT_BYTES - this.unsent.length));
    if (this.nextByte.slot < 0 && this.unsent.length > 0) this.queue.setAfter(this.nextByte, BYTE_US);
  }

  clear(): void {
    this.unsent = [];
    this.queue.cancel(this.nextByte);
  }

  private sendByte(): void {
    this.send(this.unsent.shift()!);
    if (this.unsent.length > 0) this.queue.setAfter(this.nextByte, BYTE_US);
  }
}
