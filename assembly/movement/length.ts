/** The square of a step's length. In floats, since 32 bits overflow at 46 m. */
export function squareMm2(xMm: i32, yMm: i32): f32 {
  return <f32>xMm * <f32>xMm + <f32>yMm * <f32>yMm;
}
