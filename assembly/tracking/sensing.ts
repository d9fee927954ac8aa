import { READING_BYTES, ReadingUnit } from "../kernel/abi";
import { event, mailbox } from "../kernel/event";
import { SensingSetting } from "../records/node";

export const sensing = changetype<SensingSetting>(memory.data(offsetof<SensingSetting>()));

export function readingCount(): i32 {
  return event.length / READING_BYTES;
}

export function readingTarget(index: i32): u16 {
  return load<u16>(mailbox + index * READING_BYTES);
}

/** In the unit that `event.a` names. */
export function readingValue(index: i32): i32 {
  return load<i32>(mailbox + index * READING_BYTES, 4);
}

/** 10 to the power `x`, within 0.1% for |x| ≤ 4: a short series for a 256th of it, squared eight times. */
export function powerOfTen(x: f32): f32 {
  const y = min(max(x, -6), 6) * <f32>(2.302585 / 256);
  let power: f32 = 1 + y * (1 + y * (0.5 + y / 6));
  for (let i = 0; i < 8; i++) power *= power;
  return power;
}

export function readingRangeMm(index: i32): f32 {
  const value = <f32>readingValue(index);
  if (event.a == ReadingUnit.Millimetres) return value;
  return 1000 * powerOfTen((sensing.rssiAt1m - value / 100) / (10 * max(sensing.exponent, 0.1)));
}
