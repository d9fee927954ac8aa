/** What a host can ask of a board; boards/core/requests.c answers. */
import { randomBytes } from "node:crypto";
import { Failure } from "../../base/errors.js";
import { ABI, ActionKind, type NodeEvent } from "../abi/abi.js";
import { LINK_VERSION, Reply, Request, uint32s } from "./frames.js";
import type { Link } from "./link.js";

export interface Greeting {
  board: string;
  runtime: string;
  /** Length and CRC-32 of the module that it runs. */
  moduleBytes: number;
  moduleCrc: number;
  /** The largest update that it takes; 0 if it takes none. */
  slotBytes: number;
  challenge: Uint8Array;
  /** Its core knows the actions up to this kind. */
  lastAction: number;
}

export interface Action {
  kind: number;
  a: number;
  b: number;
  data: Uint8Array;
}

/** What a module did with one event. */
export interface Outcome {
  actions: Action[];
  trap?: string;
  /** By the board's own clock. */
  elapsedUs: number;
}

export interface Usage {
  stackBytes: number;
  heapBytes: number;
  /** Damaged frames that the board received. */
  damaged: number;
}

export const NONCE_BYTES = 8;
const ACTION_HEAD_BYTES = 13;
const END_OF_ACTIONS = 0;
/** The first release's greeting does not say. */
const FIRST_RELEASE_LAST_ACTION = ActionKind.measure;

/** Reads a reply whose checksum was sound, but which a faulty board may still have made too short. */
function parse<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Failure(`${name} sent a reply that is too short`);
  }
}

/** Waits for the board. Only a reply that echoes a fresh nonce counts, so old output cannot pass for one. */
export async function shakeHands(link: Link): Promise<Greeting> {
  const nonce = randomBytes(NONCE_BYTES);
  const reply = await link.request(
    Request.hello,
    nonce,
    ({ type, body }) => type === Reply.done && nonce.equals(body.subarray(0, NONCE_BYTES)),
  );
  return readGreeting(link.wire.name, reply);
}

/** Refuses a board of another link or ABI. `name` is its port. */
export function readGreeting(name: string, reply: Buffer): Greeting {
  const body = reply.subarray(NONCE_BYTES);
  if (body[0] !== LINK_VERSION || body[1] !== ABI.version) {
    throw new Failure(
      `${name} speaks link ${body[0]} and ABI ${body[1]}, but this Picket has link ${LINK_VERSION} and ` +
        `ABI ${ABI.version}: flash it again`,
    );
  }
  const [board, runtime = "", lastAction] = body.subarray(22).toString().split(" ");
  return parse(name, () => ({
    board,
    runtime,
    moduleBytes: body.readUInt32LE(2),
    moduleCrc: body.readUInt32LE(6),
    slotBytes: body.readUInt32LE(10),
    challenge: body.subarray(14, 22),
    lastAction: Number(lastAction) || FIRST_RELEASE_LAST_ACTION,
  }));
}

/** Puts the board in lock step, with a fresh instance of its module. */
export async function resetModule(link: Link): Promise<void> {
  await link.request(Request.reset);
}

/** Ends lock step: the board runs by itself again. */
export async function release(link: Link): Promise<void> {
  await link.request(Request.release);
}

export async function deliverEvent(link: Link, { kind, nowUs, a, b, data }: NodeEvent): Promise<Outcome> {
  const reply = await link.request(Request.event, Buffer.concat([Uint8Array.of(kind), uint32s(nowUs, a, b), data]));
  return parse(link.wire.name, () => {
    const actions: Action[] = [];
    let at = 0;
    while (reply.readUInt8(at) !== END_OF_ACTIONS) {
      const end = at + ACTION_HEAD_BYTES + reply.readUInt32LE(at + 9);
      actions.push({
        kind: reply[at],
        a: reply.readInt32LE(at + 1),
        b: reply.readInt32LE(at + 5),
        data: Uint8Array.from(reply.subarray(at + ACTION_HEAD_BYTES, end)),
      });
      at = end;
    }
    return { actions, elapsedUs: reply.readUInt32LE(at + 1), trap: reply.subarray(at + 5).toString() || undefined };
  });
}

/** Gives a standalone node a `command` event. */
export async function sendCommand(link: Link, tag: number, data: Uint8Array): Promise<void> {
  await link.request(Request.command, Buffer.concat([Uint8Array.of(tag), data]));
}

/** The most stack and heap that the board has used since it started. */
export async function askUsage(link: Link): Promise<Usage> {
  const reply = await link.request(Request.usage);
  return parse(link.wire.name, () => ({
    stackBytes: reply.readUInt32LE(0),
    heapBytes: reply.readUInt32LE(4),
    damaged: reply.readUInt32LE(8),
  }));
}
