// Deadlines on a clock that wraps every 71 minutes. None may lie more than half of that ahead or behind.
//
// There is no table of timers: after each event every part names the deadlines that it still waits for, and
// the host's one timer is set to the earliest.
import { EventKind } from "./abi";
import { event } from "./event";
import { timer } from "./picket";

/** The host reads it as a negative delay, which cancels the timer. */
export const NO_WAIT: u32 = u32.MAX_VALUE;

@unmanaged
class Alarm {
  /** The shortest wait asked for during this event, or NO_WAIT. */
  waitUs: u32;
  armedForUs: u32;
  armed: bool;
}

const alarm = changetype<Alarm>(memory.data(offsetof<Alarm>(), 4));

export function after(delayUs: u32): u32 {
  return event.nowUs + delayUs;
}

export function since(momentUs: u32): u32 {
  return event.nowUs - momentUs;
}

export function isBefore(momentUs: u32, otherUs: u32): bool {
  return <i32>(momentUs - otherUs) < 0;
}

export function passed(deadlineUs: u32): bool {
  return <i32>since(deadlineUs) >= 0;
}

/** Whether the deadline has passed. If it has not, the node will be woken for it. */
export function due(deadlineUs: u32): bool {
  if (passed(deadlineUs)) return true;
  alarm.waitUs = min(alarm.waitUs, deadlineUs - event.nowUs);
  return false;
}

/** Replaces the shortest wait asked for so far in this event, and returns it. So a part can learn its own. */
export function swapWait(waitUs: u32): u32 {
  const replacedUs = alarm.waitUs;
  alarm.waitUs = waitUs;
  return replacedUs;
}

export function openAlarm(): void {
  alarm.waitUs = NO_WAIT;
  if (event.kind == EventKind.Timer) alarm.armed = false;
}

export function closeAlarm(): void {
  const wanted = alarm.waitUs != NO_WAIT;
  const deadlineUs = after(alarm.waitUs);
  if (wanted == alarm.armed && (!wanted || deadlineUs == alarm.armedForUs)) return;
  alarm.armed = wanted;
  alarm.armedForUs = deadlineUs;
  timer(alarm.waitUs);
}
