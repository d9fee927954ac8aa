// When the radio listens. As in Orchestra there are two kinds of window, and the host keeps both.
//
// Every node listens in the shared window, at the start of each cycle, so a broadcast is one frame. It lengthens with
// the broadcasts that it carries. A node's own windows, whose place in the cycle follows from its address, are for its
// children's reports. They multiply with the frames that they carry.
import { after, due, since } from "../kernel/clock";
import { self } from "../kernel/kernel";
import { windows } from "../kernel/picket";
import { mix, randomBelow } from "../kernel/random";
import { heard, heardBeacon, own } from "./advert";
import { hasRebooted, timeJumped } from "./freshness";
import { linkSetting } from "./link";
import { airSlotUs, hasGateway } from "./setting";
import { cycleLength, cycleStartUs, cycleUs, FRACTION_BITS, guardUs, hasSchedule, ticks } from "./sync";

const enum Series {
  Shared,
  Own,
}

/** The ABI's record of one series. */
@unmanaged
class Windows {
  startUs: u32;
  periodUs: u32;
  periodFraction: u32;
  lengthUs: u32;
  holdUs: u32;
}

/** After a signal at a window's end: time for the rest of one longest frame, and in a train for all of the next. */
const SHARED_HOLD_SLOTS: u32 = 2;
const OWN_HOLD_SLOTS: u32 = 4;
/** Both measures of load lose this share of themselves in each cycle. */
const FADE_SHIFT = 3;
/** Each broadcast adds this many eighths of a slot to the shared window, which so settles at three slots for each. */
const EIGHTHS_FOR_BROADCAST: u32 = 3;
const FIRST_CROWD_SLOTS: u32 = 48;
/** One frame of reports, in `load`. */
const FRAME_LOAD: u32 = 256;
/** The load that windows at rest can take: a frame in every fourth. */
const RESTING_LOAD: u32 = (FRAME_LOAD << FADE_SHIFT) / 2;
export const MAX_LEVEL: u32 = 4;
/** Children may count on a level for so many cycles after a receipt that names it. */
export const LEVEL_CYCLES: u32 = 4;

@unmanaged
class Schedule {
  /** By which load has lengthened the shared window. */
  crowdUs: u32;
  /** Of the own windows. */
  load: u32;
  level: u32;
  levelEndsUs: u32;
  /** What the host was last told. */
  keptSharedUs: u32;
  keptLevel: u32;
}

const state = changetype<Schedule>(memory.data(offsetof<Schedule>(), 4));
const record = changetype<Windows>(memory.data(offsetof<Windows>(), 4));

/** It outlasts the gap between two copies of a train, which is 1.2 ms on 802.15.4. */
export function ownWindowUs(): u32 {
  return (linkSetting.slotUs * 7) >> 4;
}

/** Over which turns in the shared window are spread, when broadcasts are rare. */
function restingSpreadUs(): u32 {
  return (3 * airSlotUs()) / 8;
}

/** Turns lie this far apart, which is enough for the later to find the channel busy. So only equal turns collide. */
function turnStepUs(): u32 {
  return airSlotUs() / 8;
}

/** The longest time between two of a node's windows. With no gateway there are no reports, and so no own windows. */
export function longestSleepUs(): u32 {
  return hasGateway() ? cycleUs() / 2 : cycleUs();
}

function ownPeriod(level: u32): u64 {
  return cycleLength() >> (level + 1);
}

/** One of the node's own windows that is past. */
function ownStartUs(address: u32): u32 {
  return cycleStartUs() - 2 * cycleUs() + <u32>((<u64>mix(address) * <u64>cycleUs()) >> 32);
}

/** When the first own window of the node at `address` opens, of those more than `leadUs` away. */
export function nextOwnWindowUs(address: u32, level: u32, leadUs: u32): u32 {
  const periodUs = <u32>(ownPeriod(level) >> FRACTION_BITS);
  return after(leadUs + periodUs - ((since(ownStartUs(address)) + leadUs) % periodUs));
}

/** A random moment of a shared window, more than `leadUs` away. The window's end is left out: others' may be shorter. */
export function drawSharedTurnUs(leadUs: u32): u32 {
  const offsetUs = randomBelow(restingSpreadUs() + (state.crowdUs * 3) / 4);
  const turnUs = cycleStartUs() - cycleUs() + offsetUs - (offsetUs % turnStepUs());
  return after(leadUs + cycleUs() - ((since(turnUs) + leadUs) % cycleUs()));
}

/** For nodes that may all have something to say at once, if they were switched on together. */
export function expectCrowd(): void {
  if (!hasRebooted()) state.crowdUs = FIRST_CROWD_SLOTS * airSlotUs();
}

/** Call when several may want one window. In a crowd every frame may collide, and then none is heard to widen it. */
export function noteContention(): void {
  state.crowdUs = max(state.crowdUs, SHARED_HOLD_SLOTS * airSlotUs());
}

/** Call for each broadcast in the shared window, heard or sent. */
export function noteBroadcast(): void {
  state.crowdUs += (EIGHTHS_FOR_BROADCAST * airSlotUs()) / 8;
  if (heardBeacon()) state.crowdUs = max(state.crowdUs, (<u32>heard.crowdSlots * airSlotUs() * 3) / 4);
  state.crowdUs = min(state.crowdUs, cycleUs() / 2);
}

/** Call for a frame of reports. */
export function noteLoad(): void {
  state.load += FRAME_LOAD;
}

/** The level that the load calls for, which this node then keeps up for LEVEL_CYCLES. */
export function promiseLevel(): u32 {
  let level: u32 = 0;
  while (level < MAX_LEVEL && state.load > RESTING_LOAD << level) level++;
  if (level >= state.level) {
    state.level = level;
    state.levelEndsUs = after(LEVEL_CYCLES * cycleUs());
  }
  return level;
}

function tellHost(series: Series, startUs: u32, period: u64, lengthUs: u32, holdSlots: u32): void {
  record.startUs = startUs;
  record.periodUs = <u32>(period >> FRACTION_BITS);
  record.periodFraction = <u16>period;
  record.lengthUs = lengthUs;
  record.holdUs = holdSlots * airSlotUs();
  windows(series, changetype<usize>(record), offsetof<Windows>());
}

/** Call after `runSync`. */
export function fadeLoad(): void {
  // The others are long past their first crowd.
  if (timeJumped() && !hasSchedule()) state.crowdUs = 0;
  for (let i: u32 = 0; i < ticks.cycles; i++) {
    state.crowdUs -= state.crowdUs >> FADE_SHIFT;
    state.load -= state.load >> FADE_SHIFT;
  }
  own.crowdSlots = <u8>min<u32>(state.crowdUs / airSlotUs(), u8.MAX_VALUE);
}

/** Call after every part has run. */
export function keepWindows(): void {
  // A lower level that was promised meanwhile is served too, so the way down is one step at a time.
  while (state.level != 0 && due(state.levelEndsUs)) {
    state.level--;
    state.levelEndsUs += LEVEL_CYCLES * cycleUs();
  }
  if (hasGateway() && (ticks.corrected || state.level != state.keptLevel)) {
    state.keptLevel = state.level;
    tellHost(Series.Own, ownStartUs(self.address), ownPeriod(state.level), ownWindowUs(), OWN_HOLD_SLOTS);
  }
  const sharedUs = 2 * guardUs() + restingSpreadUs() + state.crowdUs;
  if (ticks.corrected || sharedUs != state.keptSharedUs) {
    state.keptSharedUs = sharedUs;
    tellHost(Series.Shared, cycleStartUs() - cycleUs() - guardUs(), cycleLength(), sharedUs, SHARED_HOLD_SLOTS);
  }
  // Only an event can shorten the window again.
  if (state.crowdUs > airSlotUs() / 2) due(cycleStartUs() + LEVEL_CYCLES * cycleUs() + cycleUs() / 2);
}
