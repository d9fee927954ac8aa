// The readings of a `scan` event.
import { READING_BYTES, ReadingUnit } from "../kernel/abi";
import { event, mailbox, scanUnit } from "../kernel/event";
import { SensingSetting } from "../records/node";
import { powerOfTen } from "./floats";

/** As the host writes it into the mailbox. */
@unmanaged
class Reading {
  target: u16;
  padding: u16;
  /** In the scan's unit. */
  value: i32;
}

const MM_PER_METRE: f32 = 1000;
const CENTI_DBM_PER_DBM: f32 = 100;
const DB_PER_DECADE: f32 = 10;
/** Keeps a path-loss exponent that was never set from dividing by 0. */
const LEAST_EXPONENT: f32 = 0.1;

export const sensing = changetype<SensingSetting>(memory.data(offsetof<SensingSetting>(), 4));

function readingAt(index: i32): Reading {
  assert(offsetof<Reading>() == READING_BYTES, "a reading is laid out as the ABI says");
  return changetype<Reading>(mailbox + index * READING_BYTES);
}

export function readingCount(): i32 {
  return event.length / READING_BYTES;
}

export function readingTarget(index: i32): u16 {
  return readingAt(index).target;
}

/** Whether this scan gives signal strengths, and not ranges. */
export function scannedStrengths(): bool {
  return scanUnit() != ReadingUnit.Millimetres;
}

/** By the log-distance law of path loss. */
function rangeOfStrengthMm(dbm: f32): f32 {
  const decades = (sensing.rssiAt1m - dbm) / (DB_PER_DECADE * max(sensing.exponent, LEAST_EXPONENT));
  return MM_PER_METRE * powerOfTen(decades);
}

export function readingRangeMm(index: i32): f32 {
  const value = <f32>readingAt(index).value;
  return scannedStrengths() ? rangeOfStrengthMm(value / CENTI_DBM_PER_DBM) : value;
}
