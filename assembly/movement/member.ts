import { copyBytes } from "../kernel/bytes";
import { mix } from "../kernel/random";
import { Table } from "./solvers/memory";

/** A weight travels as 15 bits of its float: ten of the fraction, and five of the exponent, for 2^-31 up to 2. */
const WEIGHT_SHIFT = 13;
const LEAST_WEIGHT_BITS = 0x30000000;
/** Set in a rank if the node gave the place itself. Otherwise the place is where it was last sent. */
export const PRESENT: u16 = 0x8000;
export const WEIGHT: u16 = 0x7fff;
export const MEMBER_BYTES: i32 = 12;

/** A node as the others know it. All bit patterns are valid, so no frame can upset the solvers. */
@unmanaged
export class Member {
  /** From the barrier's origin. */
  xMm: i32;
  yMm: i32;
  address: u16;
  /** PRESENT, and the weight. */
  rank: u16;

  get weight(): f32 {
    return reinterpret<f32>(((<i32>this.rank) << WEIGHT_SHIFT) | LEAST_WEIGHT_BITS);
  }

  answer(weight: f32): void {
    this.rank = <u16>((max(reinterpret<i32>(weight), LEAST_WEIGHT_BITS) >> WEIGHT_SHIFT) | PRESENT);
  }

  distanceMm(other: Member): f32 {
    const dx = <f32>(this.xMm - other.xMm);
    const dy = <f32>(this.yMm - other.yMm);
    return sqrt<f32>(dx * dx + dy * dy);
  }
}

export function copyMember(to: Member, from: Member): void {
  copyBytes(changetype<usize>(to), changetype<usize>(from), MEMBER_BYTES);
}

export function digestOf(members: Table<Member>, count: i32): u32 {
  let digest: u32 = 1;
  for (let at = 0; at < count * MEMBER_BYTES; at += 4)
    digest = mix(digest + load<u32>(changetype<usize>(members) + at));
  return digest;
}
