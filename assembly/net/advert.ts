// What a node says of itself in every beacon and receipt. Each part keeps its fields of `own` up to date, and reads its
// neighbours' from `heard`.
import { inbox, inboxBytes, receivedOn } from "./link";
import { Port } from "./ports";

export const NO_ROUTE: u32 = 0xffff;

export const enum AdvertFlag {
  /** The frame was aimed, so `phase` is true. */
  Timed = 1,
  /** The frame is one of a train. A timed beacon follows the train. */
  Call = 2,
  /** With `Call`: the sender has lost the schedule, or never had it. */
  Lost = 4,
  /** With `Call`: the sender has changed to a better schedule. */
  Moved = 8,
}

@unmanaged
export class Advert {
  /** How far the schedule's cycle had run at the frame's first bit, of 2^32. */
  phase: u32;
  /** Of the bulletin. */
  version: u32;
  /** With `rank`, what keeps routes from circling: see routes.ts. */
  epoch: u32;
  rank: u16;
  /** Of the route to a gateway. */
  cost: u16;
  /** Whose clock the schedule follows, and how many cycles old the sender's word of it is: see sync.ts. */
  keeper: u16;
  age: u16;
  flags: u8;
}

@unmanaged
export class Beacon extends Advert {
  /** By which load has lengthened the sender's shared window, in slots. */
  crowdSlots: u8;
  /** Of 255. */
  charge: u8;
  xMm: i32;
  yMm: i32;
  /** The sensing range while on duty, when others may count on this node; otherwise 0. */
  dutyRangeMm: u32;
}

/** The answer to a frame of reports. */
@unmanaged
export class Receipt extends Advert {
  /** The sender's own windows come 2^level times as often as at rest. */
  level: u8;
  /** The number of the frame that it answers, and how many of its reports were taken, from the first. */
  frame: u8;
  taken: u8;
}

export const own = changetype<Beacon>(memory.data(offsetof<Beacon>(), 4));
export const heard = changetype<Beacon>(inbox);

export function heardBeacon(): bool {
  return (receivedOn(Port.Neighbours) || receivedOn(Port.Discovery)) && inboxBytes() >= <i32>offsetof<Beacon>();
}

export function heardReceipt(): bool {
  return receivedOn(Port.Receipts) && inboxBytes() >= <i32>offsetof<Receipt>();
}

/** If so, only the fields of `Advert` may be read from `heard`. */
export function heardAdvert(): bool {
  return heardBeacon() || heardReceipt();
}

export function heardFlag(flag: AdvertFlag): bool {
  return (heard.flags & flag) != 0;
}

export function hasRoute(): bool {
  return own.cost != NO_ROUTE;
}
