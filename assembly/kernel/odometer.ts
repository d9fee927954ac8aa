// The motor steers by its odometer, which drifts from the site's coordinates as the wheels slip.
import { arrivalXMm, arrivalYMm } from "./event";
import { saved } from "./saved";

export const MM_IN_CM: i32 = 10;

/** What must be added to the odometer. It is 0 on a node that has had no fixes. */
export function slipXMm(): i32 {
  return <i32>saved.slipXCm * MM_IN_CM;
}

export function slipYMm(): i32 {
  return <i32>saved.slipYCm * MM_IN_CM;
}

/** Of an `arrival` event: where on the site the node has stopped. */
export function stoppedXMm(): i32 {
  return arrivalXMm() + slipXMm();
}

export function stoppedYMm(): i32 {
  return arrivalYMm() + slipYMm();
}
