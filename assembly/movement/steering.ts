// Takes the node to its post on wheels that slip. It pauses once on the way. Whenever it stands, it checks its place
// against its fixes, and drives the rest of the way if it is off. docs/movement.md has the method.
import { event, isCommand, mailbox } from "../kernel/event";
import { self } from "../kernel/kernel";
import { MM_IN_CM, slipXMm, slipYMm } from "../kernel/odometer";
import { halt, move, report } from "../kernel/picket";
import { save, saved } from "../kernel/saved";
import { PLACE_SETTING, PlaceSetting } from "../records/localization";
import { PARKED_REPORT } from "../records/movement";
import { addFix, beginSeries, FIRST_LOOK_FIXES, isSignificantlyOff, LAST_LOOK_FIXES, series } from "./fixes";
import { squareMm2 } from "./length";

/** After each order to drive or stop. So a node comes to rest even if its wheels spin, or its fixes wander. */
const MOST_CORRECTIONS: i32 = 8;
/** A node pauses with this share of the way left, since slip that is mended before the end is hardly a detour. */
const PAUSE_SHARE: f32 = 0.25;
/** What `saved` can hold. A fix that is further from the odometer than this is not believed. */
const MOST_SLIP_MM: f32 = 327_000;

@unmanaged
class Steering {
  /** With none left, the node is parked. */
  correctionsLeft: i32;
  /** It has been sent to its post, and not stopped since. */
  seeksPost: bool;
  /** Only then can fixes be compared with the odometer, which the motor reads out when it stops. */
  standing: bool;
  /** It has stopped short of its post, for a first look at its fixes. */
  paused: bool;
}

const state = changetype<Steering>(memory.data(offsetof<Steering>(), 4));
const place = changetype<PlaceSetting>(mailbox);

function isParked(): bool {
  return state.correctionsLeft <= 0;
}

function drive(): void {
  state.standing = false;
  state.paused = false;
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
function believeFixes(): void {
  const offXCm = series.sumXMm / (series.count * MM_IN_CM);
  const offYCm = series.sumYMm / (series.count * MM_IN_CM);
  saved.slipXCm += <i16>offXCm;
  saved.slipYCm += <i16>offYCm;
  save();
  standAt(self.xMm + offXCm * MM_IN_CM, self.yMm + offYCm * MM_IN_CM);
}

/** A height is not needed. */
function isFix(): bool {
  return isCommand(PLACE_SETTING) && event.length >= <i32>offsetof<PlaceSetting>("zMm");
}

function toPostMm2(xMm: i32, yMm: i32): f32 {
  return squareMm2(saved.goalXMm - xMm, saved.goalYMm - yMm);
}

/** Until it stops, `self` is where it set out from. */
function takeFixOnTheWay(): void {
  const isNear = toPostMm2(place.xMm, place.yMm) < PAUSE_SHARE * PAUSE_SHARE * toPostMm2(self.xMm, self.yMm);
  const isFirstLeg = state.correctionsLeft == MOST_CORRECTIONS;
  if (!isNear || !isFirstLeg) return;
  state.paused = true;
  halt();
}

function takeFixStanding(): void {
  const offXMm = place.xMm - self.xMm;
  const offYMm = place.yMm - self.yMm;
  if (squareMm2(slipXMm() + offXMm, slipYMm() + offYMm) > MOST_SLIP_MM * MOST_SLIP_MM) return;
  addFix(offXMm, offYMm);
  // An error that took a whole series to show is so small that the slip in mending it does not matter.
  if (series.count == LAST_LOOK_FIXES) state.correctionsLeft = 0;
  const isOff = isSignificantlyOff();
  if (isOff) believeFixes();
  if (isOff || (state.paused && series.count == FIRST_LOOK_FIXES)) {
    state.correctionsLeft--;
    if (state.seeksPost) drive();
  }
  if (isParked()) report(PARKED_REPORT, 0, 0);
}

/** Call for every event. */
export function takeFix(): void {
  if (!isFix() || isParked()) return;
  if (state.standing) takeFixStanding();
  else takeFixOnTheWay();
}
