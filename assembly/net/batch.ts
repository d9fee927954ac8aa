// The frame that carries reports to a parent: this head, and then as many reports as fit.
import { MAX_BODY_BYTES } from "./link";

export const enum BatchFlag {
  /** Another frame follows the receipt at once, so the parent is to stay awake. */
  More = 1,
  WantsTime = 2,
  /** The sender needs an epoch later than the one whose low bits are above these flags. */
  WantsEpoch = 4,
}

export const EPOCH_BITS_SHIFT: u8 = 3;

@unmanaged
export class Batch {
  /** The receipt repeats it. */
  number: u8;
  flags: u8;
}

export const BATCH_HEAD_BYTES: i32 = offsetof<Batch>();
export const BATCH_ROOM_BYTES: i32 = MAX_BODY_BYTES - BATCH_HEAD_BYTES;
