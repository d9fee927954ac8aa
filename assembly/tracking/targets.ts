// The targets that this node senses or has heard of, and what other nodes claim of each.
import { clearBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { Contender, HOLDER } from "./policy";

export const MAX_TARGETS = 24;
/** Also the largest k: a node need only know whether k others outrank it. */
export const MAX_CLAIMS = 4;

/** Another node's bid for a target, or its lease on it. Free when `score` is 0. */
@unmanaged
export class Claim {
  address: u16;
  score: u16;
  expiresUs: u32;
}

/** Its claims follow it in memory. An entry is freed once it is not sensed, claimed, waited for or about to be spoken of. */
@unmanaged
export class Target extends Contender {
  /** When this node next speaks of the target, if `speaking`. */
  speakUs: u32;
  /** Until when it may not bid or take the target, if `waiting`. */
  waitUs: u32;
  id: u16;
  /** The score that the others last heard from this node. */
  announced: u16;
  /** Counts from 1 and skips 0, which means unknown. */
  phase: u8;
  used: bool;
  holding: bool;
  speaking: bool;
  waiting: bool;
  /** Sensed since the last holder went. Without this, nodes would pick up a target that had just vanished. */
  fresh: bool;
  /** Readings for which it has been holding, but asking for a successor. */
  leaving: u8;
  /** This node opened the phase and has yet to say so. */
  opened: bool;
  /** For `interval`: it has answered the roll call. */
  called: bool;
  /** For `hysteresis`: it may take the target from a holder. */
  challenging: bool;
  /** Times still to say its last change, in case frames are lost. */
  repeats: u16;
}

const ENTRY_BYTES: i32 = offsetof<Target>() + MAX_CLAIMS * offsetof<Claim>();
const table: usize = memory.data(MAX_TARGETS * ENTRY_BYTES);

export function targetAt(index: i32): Target {
  return changetype<Target>(table + index * ENTRY_BYTES);
}

export function claimAt(target: Target, index: i32): Claim {
  return changetype<Claim>(changetype<usize>(target) + offsetof<Target>() + index * offsetof<Claim>());
}

export function findTarget(id: u16): Target | null {
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    if (target.used && target.id == id) return target;
  }
  return null;
}

/** When the table is full, a sensed target displaces one that was only heard of; otherwise there is no room. */
export function addTarget(id: u16, sensed: bool): Target | null {
  let room: Target | null = null;
  for (let i = 0; i < MAX_TARGETS; i++) {
    const target = targetAt(i);
    if (!target.used || (sensed && !room && target.depth == 0)) room = target;
  }
  if (room) {
    clearBytes(changetype<usize>(room), ENTRY_BYTES);
    room.used = true;
    room.id = id;
  }
  return room;
}

function setScore(target: Target, claim: Claim, score: u32): void {
  if (claim.score >= HOLDER && score < HOLDER) target.fresh = false;
  claim.score = <u16>score;
}

/** Keeps the best claims, one for each node. Returns the score that this node had before. */
export function noteClaim(target: Target, address: u32, score: u32, lifeUs: u32): u32 {
  let claim = claimAt(target, 0);
  for (let i = 1; i < MAX_CLAIMS && claim.address != address; i++) {
    const other = claimAt(target, i);
    if (other.address == address || standingOf(other) < standingOf(claim)) claim = other;
  }
  if (claim.address != address) {
    if (score == 0 || standing(score, address) < standingOf(claim)) return 0;
    claim.score = 0;
  }
  const before = claim.score;
  setScore(target, claim, score);
  claim.address = <u16>address;
  claim.expiresUs = after(lifeUs);
  return before;
}

export function expireClaims(target: Target): void {
  for (let i = 0; i < MAX_CLAIMS; i++) {
    const claim = claimAt(target, i);
    if (claim.score != 0 && due(claim.expiresUs)) setScore(target, claim, 0);
  }
}

/** A score and an address as one number, so that the lower address wins a tie. */
export function standing(score: u32, address: u32): u32 {
  return (score << 16) | (address ^ 0xffff);
}

function standingOf(claim: Claim): u32 {
  return standing(claim.score, claim.address);
}

/** How many claims outrank this score at this address. */
export function claimsAbove(target: Target, score: u32, address: u32): i32 {
  let count = 0;
  for (let i = 0; i < MAX_CLAIMS; i++) {
    const claim = claimAt(target, i);
    if (claim.score != 0 && standingOf(claim) > standing(score, address)) count++;
  }
  return count;
}

/** Other nodes that hold the target. */
export function holderCount(target: Target): i32 {
  return claimsAbove(target, HOLDER, 0);
}
