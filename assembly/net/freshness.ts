// Replay protection with a table of fixed size and no handshake; docs/security.md has the argument.
//
// Every frame is stamped with the network's time: the largest stamp that the sender has seen, advanced by its own
// clock. A stamp is accepted only if it is recent and above the last from that sender. A sender that falls out of
// the table raises the floor for all unknown senders, and a reboot raises it to a ceiling kept in flash, so no frame
// is ever accepted twice.
import { EventKind } from "../kernel/abi";
import { after, due, since } from "../kernel/clock";
import { event } from "../kernel/event";
import { save, saved } from "../kernel/saved";

/** A stamp counts ticks of 1024 µs in 48 bits. */
const TICK_SHIFT = 10;
const SENDERS = 16;
/** About 36 minutes: the most that one write to flash pays for, and so the most that a reboot moves the network's time. */
const LONGEST_STEP: u32 = 1 << 21;
/** About 8 s. A node that has rebooted may soon do so again, so it starts with this, and adds half at each write. */
const SHORTEST_STEP: u32 = 1 << 13;
/** About 34 s. After a step up to this, a node that reboots waits for the network's time and does not move it. */
const LONGEST_WAITED_STEP: u32 = 1 << 15;
/** After the time jumps, neighbours that have not yet heard of it are still believed for this long. */
const LAG_GRACE_US: u32 = 60_000_000;
/** The node's clock must be read at least once in each half turn. */
const CLOCK_READ_US: u32 = 1_800_000_000;

@unmanaged
class Freshness {
  timeUs: u64;
  /** The last stamp of every sender that is not in the table is at most this. */
  floor: u64;
  lastSent: u64;
  /** Ticks that the time jumped within the grace period. */
  lag: u64;
  lagEndsUs: u32;
  readAtUs: u32;
  nextReadUs: u32;
  /** From the next stamp that passes the ceiling to the new ceiling. */
  step: u32;
  /** While `held`, when the network's time must have reached the ceiling. */
  holdEndsUs: u32;
  held: bool;
  rebooted: bool;
  jumped: bool;
}

const state = changetype<Freshness>(memory.data(offsetof<Freshness>(), 8));
/** Each entry is a stamp above a 16-bit address, so the least entry is the oldest. */
const senders: usize = memory.data(SENDERS * 8);

/** The network's time. It never falls, and neighbours agree on it to within a frame's delay, but it can jump. */
export function networkTimeUs(): u64 {
  return state.timeUs;
}

/** Whether this event moved the network's time so far that neighbours should be told soon. */
export function timeJumped(): bool {
  return state.jumped;
}

/** Whether this node's time stands still after a reboot, until the network's catches up. A frame sent now would move that. */
export function timeIsHeld(): bool {
  return state.held;
}

/** Otherwise it has never sent or accepted a frame before this boot. */
export function hasRebooted(): bool {
  return state.rebooted;
}

function boot(): void {
  state.floor = state.lastSent = saved.stampCeiling;
  state.timeUs = saved.stampCeiling << TICK_SHIFT;
  state.nextReadUs = after(CLOCK_READ_US);
  state.rebooted = saved.stampCeiling != 0;
  state.step = state.rebooted ? SHORTEST_STEP : LONGEST_STEP;
  state.holdEndsUs = after((<u32>saved.waitTicks) << TICK_SHIFT);
  state.held = true;
}

export function keepTime(): void {
  state.jumped = false;
  if (event.kind == EventKind.Boot) boot();
  else if (!state.held) state.timeUs += since(state.readAtUs);
  if (state.held && due(state.holdEndsUs)) state.held = false;
  state.readAtUs = event.nowUs;
  while (due(state.nextReadUs)) state.nextReadUs += CLOCK_READ_US;
  if (state.lag != 0 && due(state.lagEndsUs)) state.lag = 0;
}

/** Call for each stamp that is sent or accepted. */
function raiseCeiling(stamp: u64): void {
  state.held = false;
  if (stamp <= saved.stampCeiling) return;
  saved.stampCeiling = stamp + state.step;
  saved.waitTicks = state.step <= LONGEST_WAITED_STEP ? <u16>state.step : 0;
  state.step = min(state.step + state.step / 2, LONGEST_STEP);
  save();
}

export function nextStamp(): u64 {
  state.lastSent = max(state.lastSent + 1, state.timeUs >> TICK_SHIFT);
  raiseCeiling(state.lastSent);
  return state.lastSent;
}

/** Takes the stamp of an authentic frame. A refusal changes nothing. */
export function acceptStamp(source: u32, stamp: u64, maxAgeUs: u32): bool {
  const now = state.timeUs >> TICK_SHIFT;
  const maxAge = <i64>(maxAgeUs >> TICK_SHIFT);
  const age = <i64>(now - stamp);
  if (age > maxAge && abs(age - <i64>state.lag) > maxAge) return false;

  let entry = senders;
  let known = false;
  for (let at = senders; at < senders + SENDERS * 8 && !known; at += 8) {
    known = load<u16>(at) == source;
    if (known || load<u64>(at) < load<u64>(entry)) entry = at;
  }
  const last = load<u64>(entry) >> 16;
  if (stamp <= (known ? last : state.floor)) return false;
  if (!known) state.floor = max(state.floor, last);
  store<u64>(entry, (stamp << 16) | source);
  raiseCeiling(stamp);

  if (age < 0) state.timeUs = stamp << TICK_SHIFT;
  if (-age > maxAge >> 1) {
    state.jumped = true;
    state.lag -= age;
    state.lagEndsUs = after(LAG_GRACE_US);
  }
  return true;
}
