import { ActionKind } from "../../host/abi/abi.js";

/** LEAST_PERIOD_US of assembly/kernel/slices.ts. */
export const SLICE_PERIOD_US = 500;

/** Whether an action sets the timer that follows a slice when more work is left. */
export const awaitsSlice = (kind: number, delayUs: number): boolean =>
  kind === ActionKind.timer && delayUs === SLICE_PERIOD_US;
