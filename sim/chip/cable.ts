import {
  DOZE_MS,
  encodeFrame,
  type Frame,
  FrameReader,
  Notice,
  Reply,
  Request,
  WAKE_UP,
} from "../../host/serial/frames.js";
import { recordIn } from "../../host/serial/notices.js";
import { BytePacer } from "../board/byte-pacer.js";
import { Alarm, type EventQueue } from "../core/queue.js";

const NONCE = Buffer.alloc(8);
const RESEND_US = 100_000;

/** A host at the other end of a chip's serial line, in simulated time. It gives commands and reads reports. */
export class Cable {
  private readonly reader = new FrameReader();
  /** The newest of each tag that has not been sent. */
  private readonly commands = new Map<number, Uint8Array>();
  private greeted = false;
  private number = 0;
  private lastWriteUs = -Infinity;
  private pending: { type: number; line: Buffer } | undefined;
  private readonly pacer: BytePacer;
  private readonly resend = new Alarm(() => this.write());

  constructor(
    private readonly queue: EventQueue,
    toChip: (byte: number) => void,
    private readonly onReport: (tag: number, data: Uint8Array) => void,
  ) {
    this.pacer = new BytePacer(queue, toChip);
  }

  command(tag: number, data: Uint8Array): void {
    this.commands.set(tag, data);
    this.askNext();
  }

  fromChip(byte: number): void {
    for (const frame of this.reader.push(Uint8Array.of(byte))) this.receive(frame);
  }

  /** The chip has lost its power or restarted. */
  reset(): void {
    this.commands.clear();
    this.queue.cancel(this.resend);
    this.pacer.clear();
    [this.greeted, this.pending, this.lastWriteUs] = [false, undefined, -Infinity];
  }

  private receive(frame: Frame): void {
    const { type, number } = frame;
    const record = recordIn(frame);
    if (record) this.onReport(record.tag, record.data);
    if (type < Reply.done || type >= Notice.started || !this.pending || number !== this.number) return;
    this.greeted ||= this.pending.type === Request.hello;
    this.pending = undefined;
    this.queue.cancel(this.resend);
    this.askNext();
  }

  private askNext(): void {
    if (this.pending || this.commands.size === 0) return;
    const [[tag, data]] = this.commands;
    const type = this.greeted ? Request.command : Request.hello;
    const body = this.greeted ? Buffer.concat([Uint8Array.of(tag), data]) : NONCE;
    if (this.greeted) this.commands.delete(tag);
    this.number = (this.number + 1) & 0xffff;
    this.pending = { type, line: encodeFrame({ type, number: this.number, body }) };
    this.write();
  }

  private write(): void {
    const dozing = this.queue.nowUs - this.lastWriteUs > DOZE_MS * 1000;
    this.lastWriteUs = this.queue.nowUs;
    if (dozing) this.pacer.write(WAKE_UP);
    this.pacer.write(this.pending!.line);
    this.queue.setAfter(this.resend, RESEND_US);
  }
}
