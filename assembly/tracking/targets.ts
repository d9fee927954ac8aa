// The targets that this node senses or has heard of.
import { clearBytes } from "../kernel/bytes";
import { since } from "../kernel/clock";
import { entryAt } from "../kernel/table";
import { Contender } from "./policy";
import { isSensed } from "./sight";

export const MAX_TARGETS = 24;
/** Also the largest k: a node need only know whether k others outrank it. */
export const MAX_CLAIMS = 4;

/** Another node's bid for a target, or its lease on it. Free when `score` is NO_CLAIM. */
@unmanaged
export class Claim {
  address: u16;
  score: u16;
  expiresUs: u32;
}

/** An entry is freed once it is not sensed, claimed, waited for or about to be spoken of. */
@unmanaged
export class Target extends Contender {
  id: u16;
  /** The score that the others last heard from this node. */
  announced: u16;
  /** The node whose claims this one repeats, or 0, and its latest score. */
  relayedAddress: u16;
  relayedScore: u16;
  /** That score is still to be repeated. */
  relaying: bool;
  /** Leases heard from a holder too many, since there last was none. */
  surplusLeases: u8;
  /** The entry's place in the table. */
  index: u8;
  used: bool;
  phase: u8;
  /** This node opened the phase and has yet to say so. */
  opened: bool;
  holding: bool;
  /** Sensed since the last holder went. Without this, nodes would pick up a target that had just vanished. */
  fresh: bool;
  /** Readings in a row at which this node, as a holder, has asked for a successor. */
  asks: u8;
  /** Times still to say its last change, in case frames are lost. */
  owedNotices: u8;
  /** For `interval`: it has answered the poll. */
  polled: bool;
  /** For `hysteresis`: it may take the target from a holder. */
  challenging: bool;
  /** For localization, in this round: how many ranges were heard, and whether this node has given its own. */
  rangesHeard: u8;
  rangeShared: bool;
  speaking: bool;
  waiting: bool;
  /** When this node next speaks of the target, if `speaking`. */
  speakUs: u32;
  /** Until when it may not bid or take the target, if `waiting`. */
  waitUs: u32;
}

const targets: usize = memory.data(MAX_TARGETS * offsetof<Target>(), 4);
/** A row of MAX_CLAIMS for each entry of `targets`. */
const claims: usize = memory.data(MAX_TARGETS * MAX_CLAIMS * offsetof<Claim>(), 4);
const CLAIM_ROW_BYTES: i32 = MAX_CLAIMS * <i32>offsetof<Claim>();

export function targetAt(index: i32): Target {
  return entryAt<Target>(targets, MAX_TARGETS, index);
}

function claimRowOf(target: Target): usize {
  return claims + <i32>target.index * CLAIM_ROW_BYTES;
}

export function claimAt(target: Target, index: i32): Claim {
  return entryAt<Claim>(claimRowOf(target), MAX_CLAIMS, index);
}

/** A set of entries is a u32, with this bit for each. */
export function bitOfEntry(index: i32): u32 {
  assert(MAX_TARGETS <= 32, "a u32 has a bit for every entry");
  return 1 << index;
}

export function findTarget(id: u16): Target | null {
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    if (target.used && target.id == id) return target;
  }
  return null;
}

/** An entry that the target had before still says when and where it was last sensed, to learn misses from. */
function startEntry(index: i32, id: u16): Target {
  const target = targetAt(index);
  const seenUs = target.seenUs;
  const rangeMm: f32 = target.id == id ? target.rangeMm : 0;
  clearBytes(changetype<usize>(target), offsetof<Target>());
  target.seenUs = seenUs;
  target.rangeMm = rangeMm;
  target.index = <u8>index;
  target.used = true;
  target.id = id;
  clearBytes(claimRowOf(target), CLAIM_ROW_BYTES);
  return target;
}

/** Takes the entry that the target had before, or else the free one that sensed longest ago. Null if none is free. */
export function addTarget(id: u16): Target | null {
  let stalest = -1;
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    if (target.used) continue;
    if (target.id == id) return startEntry(i, id);
    if (stalest < 0 || since(target.seenUs) > since(targetAt(stalest).seenUs)) stalest = i;
  }
  return stalest < 0 ? null : startEntry(stalest, id);
}

/** When the table is full, a sensed target displaces one that was only heard of. Null if there is none. */
export function addSensedTarget(id: u16): Target | null {
  const added = addTarget(id);
  if (added) return added;
  for (let i = 0; i < MAX_TARGETS; i++) {
    if (!isSensed(targetAt(i))) return startEntry(i, id);
  }
  return null;
}
