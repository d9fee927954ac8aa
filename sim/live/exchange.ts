import { ABI, ActionKind } from "../../host/abi/abi.js";
import type { Firmware } from "../../host/module/load.js";
import { crc32 } from "../../host/serial/digest.js";
import { type Frame, LINK_VERSION, Reply, Request, uint32s } from "../../host/serial/frames.js";

const NONCE_BYTES = 8;
/** A board's buffer holds a few short requests. One that is lost is sent again. */
export const MOST_WAITING_REQUESTS = 8;
const MALFORMED = "the request is malformed";
/** What a greeting calls the board and the runtime of a node that has neither. */
const NO_BOARD = { name: "simulated", runtime: "simulated" };

/** The reply to a hello, after its nonce. It offers no room for an update, and so needs no challenge. */
export function greetingOf({ bytes }: Firmware, board: { name: string; runtime: string } = NO_BOARD): Buffer {
  return Buffer.concat([
    Uint8Array.of(LINK_VERSION, ABI.version),
    uint32s(bytes.length, crc32(bytes), 0, 0, 0),
    Buffer.from(`${board.name} ${board.runtime} ${Math.max(...Object.values(ActionKind))}`),
  ]);
}

export interface Answerer {
  greeting: Buffer;
  startCause: string;
  transmit(reply: Frame): void;
  /** Gives the module a `command` event, now or later. */
  command(tag: number, data: Uint8Array): void;
}

const isSame = (one: Frame, other: Frame): boolean =>
  one.number === other.number && one.type === other.type && one.body.equals(other.body);

/** boards/core/requests.c and exchange.c, for one life of a simulated gateway, with only hello and command. */
export class Exchange {
  private readonly waiting: Frame[] = [];
  private greeted = false;
  private last: { request: Frame; reply: Frame } | undefined;
  /** The command whose event has not yet ended. */
  private serving: Frame | undefined;

  constructor(private readonly answerer: Answerer) {}

  receive(request: Frame): void {
    // A line that echoes must not make the gateway answer itself.
    if (request.type < Reply.done && this.waiting.length < MOST_WAITING_REQUESTS) this.waiting.push(request);
  }

  /** Call it between the module's events. */
  poll(): void {
    while (!this.serving && this.waiting.length > 0) this.serve(this.waiting.shift()!);
  }

  /** A `command` event has ended. One with another tag came from the gateway's carrier. */
  commandEnded(tag: number): void {
    const { serving } = this;
    if (serving?.body[0] !== tag) return;
    this.serving = undefined;
    this.reply(serving, Reply.done, "");
  }

  private serve(request: Frame): void {
    const { answerer, last } = this;
    if (last && isSame(last.request, request)) answerer.transmit(last.reply);
    else if (request.type === Request.hello) this.hello(request);
    else if (!this.greeted) this.reply(request, Reply.restarted, answerer.startCause);
    else if (request.type === Request.command) this.command(request);
    else this.reply(request, Reply.refused, "the request is not expected");
  }

  private hello(request: Frame): void {
    if (request.body.length < NONCE_BYTES) return this.reply(request, Reply.refused, MALFORMED);
    this.greeted = true;
    this.reply(request, Reply.done, Buffer.concat([request.body.subarray(0, NONCE_BYTES), this.answerer.greeting]));
  }

  private command(request: Frame): void {
    const { body } = request;
    if (body.length < 1 || body.length - 1 > ABI.mailboxBytes) return this.reply(request, Reply.refused, MALFORMED);
    this.serving = request;
    this.answerer.command(body[0], body.subarray(1));
  }

  private reply(request: Frame, type: number, body: Buffer | string): void {
    this.last = { request, reply: { type, number: request.number, body: Buffer.from(body) } };
    this.answerer.transmit(this.last.reply);
  }
}
