/** Frames on the serial line; boards/core/link.c is the other side. */
import { ABI } from "../abi/abi.js";
import { crc32 } from "./digest.js";

export const LINK_VERSION = 1;
export const EVENT_HEAD_BYTES = 13;
export const MAX_BODY_BYTES = EVENT_HEAD_BYTES + ABI.mailboxBytes;

export const Request = {
  hello: 0x01,
  reset: 0x02,
  event: 0x03,
  more: 0x04,
  release: 0x05,
  command: 0x06,
  usage: 0x07,
  updateBegin: 0x08,
  updateChunk: 0x09,
  updateCommit: 0x0a,
} as const;
export const Reply = { done: 0x40, partial: 0x41, refused: 0x42, restarted: 0x43 } as const;
export const Notice = { started: 0x80, status: 0x81, report: 0x82, trap: 0x83, warning: 0x84 } as const;

export interface Frame {
  type: number;
  /** A reply has the number of its request. Notices have numbers of their own. */
  number: number;
  body: Buffer;
}

const [END, ESC, ESC_END, ESC_ESC] = [0xc0, 0xdb, 0xdc, 0xdd];
const HEAD_BYTES = 3;
const CRC_BYTES = 4;
/** What a frame takes on the line beyond its body, with its two delimiters and no byte escaped. */
export const FRAMING_BYTES = HEAD_BYTES + CRC_BYTES + 2;

/** A board that has heard nothing for this long may have its receiver off. */
export const DOZE_MS = 1000;
/** Wakes it. Delimiters alone are no frame, and these last 2.8 ms, which outlasts a crystal's start. */
export const WAKE_UP: Uint8Array = new Uint8Array(32).fill(END);

export function uint32s(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value >>> 0, 4 * i));
  return bytes;
}

/** The leading delimiter ends whatever came before, so noise or a cut frame costs no second frame. */
export function encodeFrame({ type, number, body }: Frame): Buffer {
  if (body.length > MAX_BODY_BYTES) throw new RangeError(`a frame holds ${MAX_BODY_BYTES} bytes, not ${body.length}`);
  const content = Buffer.concat([Uint8Array.of(type, number, number >> 8), body]);
  const line = [END];
  for (const byte of Buffer.concat([content, uint32s(crc32(content))])) {
    if (byte === END || byte === ESC) line.push(ESC, byte === END ? ESC_END : ESC_ESC);
    else line.push(byte);
  }
  line.push(END);
  return Buffer.from(line);
}

/** Finds the sound frames in a stream of bytes, in constant memory. */
export class FrameReader {
  /** Stretches between delimiters that were no frame: damaged ones, and other output. */
  damaged = 0;
  private readonly bytes = Buffer.alloc(HEAD_BYTES + MAX_BODY_BYTES + CRC_BYTES);
  private length = 0;
  private escaped = false;
  private spoiled = false;

  push(chunk: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    for (const byte of chunk) {
      if (byte === END) {
        this.endFrame(frames);
      } else if (this.escaped) {
        this.escaped = false;
        this.spoiled ||= byte !== ESC_END && byte !== ESC_ESC;
        this.keep(byte === ESC_END ? END : ESC);
      } else if (byte === ESC) {
        this.escaped = true;
      } else {
        this.keep(byte);
      }
    }
    return frames;
  }

  private keep(byte: number): void {
    if (this.length < this.bytes.length) this.bytes[this.length++] = byte;
    else this.spoiled = true;
  }

  private endFrame(frames: Frame[]): void {
    const { bytes, length } = this;
    const spoiled = this.spoiled || this.escaped;
    this.length = 0;
    this.spoiled = this.escaped = false;
    if (length === 0 && !spoiled) return;
    const end = length - CRC_BYTES;
    if (spoiled || end < HEAD_BYTES || crc32(bytes.subarray(0, end)) !== bytes.readUInt32LE(end)) this.damaged++;
    else
      frames.push({
        type: bytes[0],
        number: bytes.readUInt16LE(1),
        body: Buffer.from(bytes.subarray(HEAD_BYTES, end)),
      });
  }
}
