// Long work goes in slices of about 5 ms on a micro:bit. All parts share one budget: only a timer event has a
// slice, and only one. A rest follows, in which the radio has the processor. A module sees the clock only when an event
// begins, so it is the next event that tells how long a slice took.
import { EventKind } from "./abi";
import { after, due, since } from "./clock";
import { event } from "./event";

/** From the start of one slice to the start of the next. */
const LEAST_PERIOD_US: u32 = 500;
/** A slice that is over within this needs no rest. */
const BRIEF_US: u32 = 1000;
const LONGEST_REST_US: u32 = 4000;
const AT_ONCE_US: u32 = 1;

@unmanaged
class Slices {
  /** Of the last slice. */
  startUs: u32;
  /** From then until the next may start. */
  periodUs: u32;
}

const slices = changetype<Slices>(memory.data(offsetof<Slices>(), 4));

/** Whether a slice may be done now. If not, the node will be woken, so ask again after each slice while work is left. */
export function takeSlice(): bool {
  const elapsedUs = since(slices.startUs);
  const owesRest = slices.periodUs == LEAST_PERIOD_US && elapsedUs > BRIEF_US;
  if (owesRest) slices.periodUs = elapsedUs + min(elapsedUs / 2, LONGEST_REST_US);
  if (elapsedUs < slices.periodUs) return due(slices.startUs + slices.periodUs);
  if (event.kind != EventKind.Timer) return due(after(AT_ONCE_US));
  slices.startUs = event.nowUs;
  slices.periodUs = LEAST_PERIOD_US;
  return true;
}
