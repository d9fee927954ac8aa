// Arithmetic on f32 that needs no library, and gives the same bits on every chip.

export const SECONDS_PER_US: f32 = 1e-6;

const LN_10: f32 = 2.302585;
const MAX_DECADES: f32 = 6;
const SQUARINGS = 8;

/** An IEEE 754 single has this many bits below its exponent. */
const FRACTION_BITS: u32 = 23;
/** From 2^23 to 2^24 an f32 holds whole numbers only, and its fraction bits count them. */
const WHOLE_NUMBERS_FROM: f32 = <f32>(1 << FRACTION_BITS);
const FRACTION_MASK: u32 = (1 << FRACTION_BITS) - 1;

/** A bfloat16 is an f32 without these lowest bits. */
const BFLOAT_DROPPED_BITS: u32 = 16;

export function squared(x: f32): f32 {
  return x * x;
}

/** 10 to the power `x`, within 0.1% for |x| ≤ 4: a short series for a 256th of it, squared eight times. */
export function powerOfTen(x: f32): f32 {
  const y = min(max(x, -MAX_DECADES), MAX_DECADES) * (LN_10 / <f32>(1 << SQUARINGS));
  let power: f32 = 1 + y * (1 + y * (0.5 + y / 6));
  for (let i = 0; i < SQUARINGS; i++) power *= power;
  return power;
}

/**
 * About log2(x) for x ≥ 1, in fixed point with `places` binary places. The exponent is the whole part, and the
 * fraction runs straight from one power of two to the next.
 */
export function roughLog2(x: f32, places: u32): u32 {
  return (reinterpret<u32>(x) - reinterpret<u32>(<f32>1)) >> (FRACTION_BITS - places);
}

/** The whole number nearest to `x + whole`, which should be from 0 to 2^23. Unlike a cast, it cannot trap on a NaN. */
export function roundedSum(x: f32, whole: u32): u32 {
  return reinterpret<u32>(x + (WHOLE_NUMBERS_FROM + <f32>whole)) & FRACTION_MASK;
}

export function toBfloat16(x: f32): u16 {
  return <u16>(reinterpret<u32>(x) >> BFLOAT_DROPPED_BITS);
}

export function fromBfloat16(bits: u32): f32 {
  return reinterpret<f32>(bits << BFLOAT_DROPPED_BITS);
}
