// The Trickle timer (RFC 6206) that paces beacons.
import { after, due, passed } from "../kernel/clock";
import { randomBelow } from "../kernel/random";
import { paceUs } from "./setting";

@unmanaged
export class Trickle {
  intervalUs: u32;
  endUs: u32;
  speakUs: u32;
  /** Beacons of this interval that made this node's own needless. */
  heard: u32;
  /** This interval's turn is still to be taken. */
  waiting: bool;
}

export const trickle = changetype<Trickle>(memory.data(offsetof<Trickle>(), 4));

function beginInterval(intervalUs: u32): void {
  trickle.intervalUs = intervalUs;
  trickle.endUs = after(intervalUs);
  trickle.speakUs = trickle.endUs - randomBelow(intervalUs >> 1);
  trickle.heard = 0;
  trickle.waiting = true;
}

export function resetTrickle(): void {
  if (trickle.intervalUs != paceUs()) beginInterval(paceUs());
}

/** Whether it is this node's turn. A turn lasts until `waiting` is cleared, so a busy channel only delays it. */
export function trickleTurn(longestUs: u32): bool {
  if (!trickle.waiting && due(trickle.endUs)) beginInterval(min(trickle.intervalUs << 1, longestUs));
  // On a slow radio a turn can wait for longer than half a turn of the clock, and must not then seem to be ahead.
  if (passed(trickle.endUs)) trickle.endUs = trickle.speakUs = after(0);
  return trickle.waiting && due(trickle.speakUs);
}
