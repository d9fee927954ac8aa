// Takes the node to its post on wheels that slip. Whenever it has stopped it checks its place against its fixes, and
// drives the rest of the way if it is off. docs/movement.md has the method.
import { event, isCommand, mailbox } from "../kernel/event";
import { self } from "../kernel/kernel";
import { MM_IN_CM, slipXMm, slipYMm } from "../kernel/odometer";
import { halt, move, report } from "../kernel/picket";
import { save, saved } from "../kernel/saved";
import { PLACE_SETTING, PlaceSetting } from "../records/localization";
import { PARKED_REPORT } from "../records/movement";
import { addFix, beginSeries, isSeriesComplete, isSignificantlyOff, series, squareMm2 } from "./fixes";

/** After each order to drive or stop. So a node comes to rest even if its wheels spin, or its fixes wander. */
const MOST_CORRECTIONS: i32 = 8;
/** What `saved` can hold. A fix that is further from the odometer than this is not believed. */
const MOST_SLIP_MM: f32 = 327_000;

@unmanaged
class Steering {
  /** With none left, the node is parked. */
  correctionsLeft: i32;
  /** It has been sent to its post, and not stopped since. */
  seeksPost: bool;
  /** Fixes are of no use while it drives, since the motor only says where it is when it stops. */
  standing: bool;
}

const state = changetype<Steering>(memory.data(offsetof<Steering>(), 4));
const place = changetype<PlaceSetting>(mailbox);

function drive(): void {
  state.standing = false;
  move(saved.goalXMm - slipXMm(), saved.goalYMm - slipYMm());
}

export function seekPost(): void {
  state.correctionsLeft = MOST_CORRECTIONS;
  state.seeksPost = true;
  drive();
}

export function stopDriving(): void {
  state.correctionsLeft = MOST_CORRECTIONS;
  state.seeksPost = false;
  halt();
}

export function standAt(xMm: i32, yMm: i32): void {
  self.xMm = xMm;
  self.yMm = yMm;
  state.standing = true;
  beginSeries();
}

/** The slip is saved, or a node that reboots at its post would drive off to where its odometer puts that. */
function correct(): void {
  const offXCm = series.sumXMm / (series.count * MM_IN_CM);
  const offYCm = series.sumYMm / (series.count * MM_IN_CM);
  saved.slipXCm += <i16>offXCm;
  saved.slipYCm += <i16>offYCm;
  save();
  standAt(self.xMm + offXCm * MM_IN_CM, self.yMm + offYCm * MM_IN_CM);
  state.correctionsLeft--;
  if (state.seeksPost) drive();
}

/** A height is not needed. */
function isFix(): bool {
  return isCommand(PLACE_SETTING) && event.length >= <i32>offsetof<PlaceSetting>("zMm");
}

/** Call for every event. */
export function takeFix(): void {
  if (!isFix() || !state.standing || state.correctionsLeft == 0) return;
  const offXMm = place.xMm - self.xMm;
  const offYMm = place.yMm - self.yMm;
  if (squareMm2(slipXMm() + offXMm, slipYMm() + offYMm) > MOST_SLIP_MM * MOST_SLIP_MM) return;
  addFix(offXMm, offYMm);
  // An error that took a whole series to show is so small that the slip in mending it does not matter.
  const isLast = isSeriesComplete();
  if (isSignificantlyOff()) correct();
  if (isLast) state.correctionsLeft = 0;
  if (state.correctionsLeft == 0) report(PARKED_REPORT, 0, 0);
}
