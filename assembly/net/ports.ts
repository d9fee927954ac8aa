/** A frame's first byte says which part of the firmware it is for. Ports from 128 are for users' firmware. */
export const enum Port {
  None = 0,
  /** A tag. A board that senses by radio takes its source address as the target. */
  Beacon = 1,
  Tracking = 2,
  Ranges = 3,
  Neighbours = 4,
  Collection = 5,
  Dissemination = 6,
  Coverage = 7,
  Barrier = 8,
  Discovery = 9,
  Receipts = 10,
}
