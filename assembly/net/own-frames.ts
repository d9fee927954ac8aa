// The frames of users' firmware. Each goes in the shared window, and is kept for another turn if that one fails.
import { SendStatus } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { sendStatus } from "../kernel/event";
import { hideSent, linkReady, MAX_BODY_BYTES, outbox, sentOn } from "./link";
import { Port } from "./ports";
import { noteContention } from "./schedule";
import { isScheduled } from "./setting";
import { clearToWake, transmitWaking } from "./wakeup";

const MAX_TURNS: u8 = 6;

@unmanaged
class OwnFrame {
  port: Port;
  destination: i32;
  bodyBytes: i32;
  turnsLeft: u8;
  waiting: bool;
}

const frame = changetype<OwnFrame>(memory.data(offsetof<OwnFrame>(), 4));
const body: usize = memory.data(MAX_BODY_BYTES);

/** Whether `sendFrame` may be called now. If not, ask again at each event: one will come. */
export function clearToSend(): bool {
  return !frame.waiting && clearToWake();
}

/** Sends the body in `outbox`, to radios that sleep too. False if it is too long, or an earlier frame has not gone. */
export function sendFrame(port: Port, destination: i32, bodyBytes: i32): bool {
  if (!linkReady() || frame.waiting || <u32>bodyBytes > <u32>MAX_BODY_BYTES) return false;
  frame.port = port;
  frame.destination = destination;
  frame.bodyBytes = bodyBytes;
  frame.turnsLeft = isScheduled() ? MAX_TURNS : 0;
  frame.waiting = true;
  copyBytes(body, outbox, bodyBytes);
  sendInTurn();
  return true;
}

function sendInTurn(): void {
  if (!frame.waiting || !clearToWake()) return;
  frame.waiting = false;
  copyBytes(outbox, body, frame.bodyBytes);
  transmitWaking(frame.port, frame.destination, frame.bodyBytes);
}

/** Follows `openNetwork`. */
export function runOwnFrames(): void {
  // Nothing repeats a broadcast that collides, as Trickle does a beacon, so the window is never at its narrowest.
  noteContention();
  if (frame.turnsLeft != 0 && sentOn(frame.port)) {
    frame.turnsLeft = sendStatus() == SendStatus.Ok ? 0 : frame.turnsLeft - 1;
    frame.waiting = frame.turnsLeft != 0;
    if (frame.waiting) hideSent();
  }
  sendInTurn();
}
