// The clock of the listening schedule: a cycle of two window periods, which all nodes begin together.
//
// As in FTSP, one node, the keeper, gives the time, and the others pass it on. A node follows the neighbour that has a
// better keeper, or fresher word of the same one, and learns its own clock's rate from the corrections.
//
// This is not the network's time of freshness.ts. That may only rise, and jumps at a reboot; this must do neither.
import { EventKind } from "../kernel/abi";
import { passed } from "../kernel/clock";
import { event, frameStartUs } from "../kernel/event";
import { self } from "../kernel/kernel";
import { timestamp } from "../kernel/picket";
import { AdvertFlag, heard, heardAdvert, heardFlag, heardReceipt, own } from "./advert";
import { frameLagUs, linkSetting, sender } from "./link";
import { airSlotUs, isGateway, network, windowPeriodUs } from "./setting";

/** The lower keeper is the better. The first gateway is the best, as receipts carry its time to all. */
const GATEWAY_KEEPER: u16 = 0;
const NO_KEEPER: u16 = 0xffff;
/** Cycles are reckoned in 65536ths of a microsecond. */
export const FRACTION_BITS = 16;
/** A keeper that has not been heard of for so many cycles, ten minutes by default, is given up. */
const KEEPER_LIMIT_CYCLES: u32 = 640;
/** The rate is the mean over at most so many cycles. */
const RATE_MEMORY_CYCLES: u32 = 256;
/** Until the rate has been learned for this long, any correction is plausible. */
const LEARNING_CYCLES: u32 = 32;
/** Later, an error of more than so many guard times is taken for a frame that somebody has replayed. */
const PLAUSIBLE_GUARDS: u32 = 4;
/** Of the stamp of a frame whose time is taken. */
const MOST_LAG_SLOTS: u32 = 8;
/** Clocks are taken to agree within a 32nd. */
const WIDEST_SKEW_SHIFT = 5;
/** A node may hear nothing for twice as long as it has kept in step, and this much more. */
const SPARE_QUIET_CYCLES: u32 = 8;

@unmanaged
class Sync {
  /** By this node's clock: when the present cycle began, and how long one is. */
  start: u64;
  length: u64;
  /** The largest of the recent differences from neighbours. */
  errorUs: u32;
  /** Cycles over which the rate has been learned, and since the last correction. */
  learnedCycles: u32;
  uncorrectedCycles: u32;
  /** Since a neighbour last agreed. */
  quietCycles: u32;
  /** Of the advert whose timestamp is awaited. */
  heardPhase: u32;
  heardKeeper: u16;
  heardAge: u16;
  trusted: bool;
  /** The sign of the last correction, if it was large. */
  lean: i8;
}

/** What happened to the schedule's clock in this event. */
@unmanaged
export class Ticks {
  /** That have ended since the last event. */
  cycles: u32;
  corrected: bool;
  /** A neighbour's clock was further off than windows at rest allow for, so the time should be passed on soon. */
  disagreed: bool;
  /** So far that the old neighbours' windows are missed. */
  moved: bool;
}

const state = changetype<Sync>(memory.data(offsetof<Sync>(), 8));
export const ticks = changetype<Ticks>(memory.data(offsetof<Ticks>(), 4));

export function cycleStartUs(): u32 {
  return <u32>(state.start >> FRACTION_BITS);
}

export function cycleLength(): u64 {
  return state.length;
}

export function cycleUs(): u32 {
  return <u32>(state.length >> FRACTION_BITS);
}

function nominalLength(): u64 {
  return (<u64>(2 * windowPeriodUs())) << FRACTION_BITS;
}

export function phaseAt(momentUs: u32): u32 {
  const intoCycleUs = <i32>(momentUs - cycleStartUs());
  return <u32>(((<i64>intoCycleUs) << 32) / <i64>cycleUs());
}

/** How far a neighbour's windows may be from where this node reckons them. */
export function guardUs(): u32 {
  return airSlotUs() / 8 + 2 * state.errorUs;
}

export function hasSchedule(): bool {
  return own.keeper != NO_KEEPER;
}

/** Whether the neighbours have been silent for so long that this node may have drifted from them. */
export function isAdrift(): bool {
  const agreedCycles = state.learnedCycles + state.uncorrectedCycles - state.quietCycles;
  const trustedCycles = isKeeper() ? RATE_MEMORY_CYCLES : min(agreedCycles, RATE_MEMORY_CYCLES);
  return state.quietCycles > 2 * trustedCycles + SPARE_QUIET_CYCLES;
}

/** Whether a timed receipt would be of use. */
export function wantsTime(): bool {
  return state.uncorrectedCycles > state.learnedCycles / 16;
}

function ownKeeper(): u16 {
  return isGateway() && network.spareGateway == 0 ? GATEWAY_KEEPER : self.address;
}

function isKeeper(): bool {
  return hasSchedule() && own.age == 0;
}

/** The cycle goes on as it was, so nobody is put out. */
export function becomeKeeper(): void {
  own.keeper = ownKeeper();
  own.age = 0;
}

function passCycles(): void {
  for (ticks.cycles = 0; passed(cycleStartUs() + cycleUs()); ticks.cycles++) state.start += state.length;
  if (ticks.cycles == 0) return;
  state.uncorrectedCycles += ticks.cycles;
  state.quietCycles += ticks.cycles;
  if (!hasSchedule()) return;
  const age: u32 = isKeeper() ? 0 : own.age + ticks.cycles;
  own.age = <u16>age;
  const outranksKeeper = ownKeeper() == GATEWAY_KEEPER && state.learnedCycles >= LEARNING_CYCLES;
  if (age >= KEEPER_LIMIT_CYCLES || outranksKeeper) becomeKeeper();
}

function learnRate(aheadUs: i32): void {
  // Large corrections that keep their sign show that what was learned is wrong, so it is given less weight.
  const lean = ticks.disagreed ? <i8>(aheadUs > 0 ? 1 : -1) : 0;
  if (lean != 0 && lean == state.lean) state.learnedCycles /= 2;
  state.lean = lean;
  state.learnedCycles = min(state.learnedCycles, RATE_MEMORY_CYCLES) + state.uncorrectedCycles;
  // One cycle more, so that the noise of a first, early correction counts for little.
  const length = state.length + ((<i64>aheadUs) << FRACTION_BITS) / <i64>(state.learnedCycles + 1);
  const widestSkew = nominalLength() >> WIDEST_SKEW_SHIFT;
  if (length - nominalLength() + widestSkew <= 2 * widestSkew) state.length = length;
}

function followNeighbour(aheadUs: i32): void {
  state.start += (<i64>aheadUs) << FRACTION_BITS;
  state.uncorrectedCycles = state.quietCycles = 0;
  own.keeper = state.heardKeeper;
  own.age = own.keeper == self.address ? 0 : state.heardAge + 1;
  ticks.corrected = true;
}

function startLearning(): void {
  state.length = nominalLength();
  state.learnedCycles = 0;
  state.errorUs = linkSetting.slotUs / 2;
}

function compareClocks(): void {
  const aheadPhase = <i32>(phaseAt(frameStartUs()) - state.heardPhase);
  const aheadUs = <i32>((<i64>aheadPhase * <i64>cycleUs()) >> 32);
  const errorUs = <u32>abs(aheadUs);
  const betterKeeper = state.heardKeeper < own.keeper;
  const fresher = state.heardKeeper == own.keeper && state.heardAge < own.age;
  const plausible = errorUs <= PLAUSIBLE_GUARDS * guardUs();
  const believed = betterKeeper || (fresher && (plausible || state.trusted || state.learnedCycles < LEARNING_CYCLES));
  if (!plausible && !believed) return;
  state.quietCycles = 0;
  ticks.disagreed = errorUs > linkSetting.slotUs / 3;
  ticks.moved = believed && hasSchedule() && errorUs > guardUs() + linkSetting.slotUs;
  // If no two clocks could have parted so far, the keeper has started again.
  const byDrift = !betterKeeper && errorUs / (state.uncorrectedCycles + 1) < cycleUs() >> WIDEST_SKEW_SHIFT;
  if (plausible || byDrift) {
    state.errorUs = min(max(errorUs, (state.errorUs * 3) / 4), 2 * state.errorUs + linkSetting.slotUs);
    state.errorUs = min(state.errorUs, windowPeriodUs() / 4);
    if (fresher) learnRate(aheadUs);
  } else {
    startLearning();
  }
  if (believed) followNeighbour(aheadUs);
}

/**
 * A frame that somebody has replayed tells a false time, but its stamp gives it away unless the delay is short.
 * A node that has just rebooted cannot judge: its neighbours took their stamps from a late copy of its call.
 */
function mayTellTime(): bool {
  return !hasSchedule() || frameLagUs() <= <i64>(MOST_LAG_SLOTS * linkSetting.slotUs);
}

function hearTime(seeking: bool): void {
  // Of newcomers, the first to be heard keeps the time.
  const keeper = heard.keeper == NO_KEEPER && !hasSchedule() ? <u16>sender() : heard.keeper;
  if (keeper == NO_KEEPER || !heardFlag(AdvertFlag.Timed) || heard.age >= KEEPER_LIMIT_CYCLES || !mayTellTime()) return;
  state.heardPhase = heard.phase;
  state.heardKeeper = keeper;
  state.heardAge = heard.age;
  state.trusted = seeking || heardReceipt();
  timestamp();
}

/** Call for every event of a scheduled radio. While `seeking` the schedule, a node believes any correction. */
export function runSync(seeking: bool): void {
  ticks.corrected = event.kind == EventKind.Boot;
  ticks.moved = ticks.disagreed = false;
  if (event.kind == EventKind.Boot) {
    state.start = (<u64>event.nowUs) << FRACTION_BITS;
    own.keeper = NO_KEEPER;
    startLearning();
  }
  passCycles();
  if (heardAdvert()) hearTime(seeking);
  if (event.kind == EventKind.Timestamp) compareClocks();
}
