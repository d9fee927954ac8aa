// One node of a barrier, as it travels in frames and stands in the roll and the plan.
import { mix } from "../kernel/random";
import { squareMm2 } from "./length";
import { Table } from "./solvers/memory";

export const MEMBER_BYTES: i32 = 12;

/** The top bit of a rank, so that a node's own word outranks any hearsay. */
const ANSWERED_BIT: u16 = 0x8000;
/** The rest of a rank is a small float: five bits of exponent and ten of fraction, for weights from 2^-31 up to 2. */
const WEIGHT_MASK: u16 = 0x7fff;
/** Of the 23 bits in an f32's fraction. */
const DROPPED_FRACTION_BITS = 13;
/** 2^-31 as an f32. */
const LEAST_WEIGHT_BITS = 0x30000000;

/** All bit patterns are valid, so no frame can upset the solvers. */
@unmanaged
export class Member {
  /** From the barrier's origin. */
  xMm: i32;
  yMm: i32;
  address: u16;
  /** `answered` and `weight`, packed. */
  rank: u16;

  /** Whether the node gave this place itself. Otherwise it is hearsay: the post that it was last sent to. */
  get answered(): bool {
    return (this.rank & ANSWERED_BIT) != 0;
  }

  get weight(): f32 {
    const code: i32 = this.rank & WEIGHT_MASK;
    return reinterpret<f32>(LEAST_WEIGHT_BITS + (code << DROPPED_FRACTION_BITS));
  }

  answer(weight: f32): void {
    const code = (max(reinterpret<i32>(weight), LEAST_WEIGHT_BITS) - LEAST_WEIGHT_BITS) >> DROPPED_FRACTION_BITS;
    this.rank = ANSWERED_BIT | ((<u16>code) & WEIGHT_MASK);
  }

  becomeHearsay(): void {
    this.rank &= WEIGHT_MASK;
  }

  /** Of two entries for one address. Between equal ranks any order will do, if it is the same on every node. */
  supersedes(other: Member): bool {
    if (this.rank != other.rank) return this.rank > other.rank;
    if (this.yMm != other.yMm) return <u32>this.yMm > <u32>other.yMm;
    return <u32>this.xMm > <u32>other.xMm;
  }

  distanceToMm(xMm: i32, yMm: i32): f32 {
    return sqrt<f32>(squareMm2(this.xMm - xMm, this.yMm - yMm));
  }

  copyFrom(other: Member): void {
    this.xMm = other.xMm;
    this.yMm = other.yMm;
    this.address = other.address;
    this.rank = other.rank;
  }
}

export function digestOf(members: Table<Member>, count: i32): u32 {
  let digest: u32 = 1;
  for (let i = 0; i < count; i++) {
    const member = members.at(i);
    digest = mix(digest + member.xMm);
    digest = mix(digest + member.yMm);
    digest = mix(digest + (((<u32>member.rank) << 16) | member.address));
  }
  return digest;
}
