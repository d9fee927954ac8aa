// Nodes agree on a barrier with no leader; docs/movement.md has the argument.
//
// In a roll call everybody stops and gossips the roll until it has stood still for a while. Then each solves it and
// drives. News for a closed roll, or silence from a member that should be heard, opens the next roll call.
import { BROADCAST, EventKind } from "../kernel/abi";
import { clearBytes, copyBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { halt, report } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { inbox, inboxBytes, linkReady, outbox, receivedOn, transmit } from "../net/link";
import { Port } from "../net/ports";
import { keepListening } from "../net/power";
import { ROLL_CALL_REPORT, RollCallReport } from "../records/movement";
import { copyMember, digestOf, Member, MEMBER_BYTES, WEIGHT } from "./member";
import { driveToGoal, hasGoal, me, setGoal, setting } from "./motor";
import { advancePlan, beginPlan, inEarshot, places, plan } from "./plan";
import { HEADER_BYTES, members, merge, nextToSend, Roll, roll, silence, SILENCE_AT, table } from "./roll";
import { MAX_MOVERS } from "./solvers/index";

const MEMBERS_IN_FRAME = 5;
/** Beats at the quick pace after hearing a neighbour whose roll differs. */
const HURRIED_BEATS = 4;
/** Between slices of a solve, the radio and the other parts have the processor. */
const SLICE_GAP_US: u32 = 2000;

const enum Phase {
  Calling,
  Solving,
  Watching,
  /** Nobody answered. The node's own radio may be at fault, so it keeps to its last plan. */
  Alone,
}

@unmanaged
class Agreement {
  phase: Phase;
  beatUs: u32;
  sliceUs: u32;
  /** Beats for which the roll has not changed. */
  quiet: i32;
  hurried: i32;
  /** What is left of the first wait, or of the time until every member has arrived. */
  holdUs: f32;
}

const state = changetype<Agreement>(memory.data(offsetof<Agreement>(), 4));

/** In beats: enough to cross a chain of all the members, with sixteen to spare for lost frames. */
function patience(): i32 {
  return table.count + 16;
}

/** Each member starts as hearsay, at the place that it was last sent to. This node answers once it has stopped. */
function callRoll(round: u32): void {
  if (state.phase == Phase.Watching) {
    table.count = plan.count;
    copyBytes(changetype<usize>(members), changetype<usize>(places), plan.count * MEMBER_BYTES);
  }
  for (let i = 0; i < MAX_MOVERS; i++) members.at(i).rank &= WEIGHT;
  roll.round = round;
  state.phase = Phase.Calling;
  state.quiet = 0;
  state.holdUs = 0;
  report(ROLL_CALL_REPORT, changetype<usize>(roll), offsetof<RollCallReport>());
  halt();
}

function learn(entry: Member): void {
  const open = state.phase == Phase.Calling;
  if (!merge(entry, open)) return;
  state.quiet = 0;
  if (!open) callRoll(roll.round + 1);
}

function hear(): void {
  const theirs = changetype<Roll>(inbox);
  if (<i32>(theirs.round - roll.round) > 0) callRoll(theirs.round);
  if (load<u64>(inbox) == load<u64>(changetype<usize>(roll))) {
    for (let i = 0; i < MAX_MOVERS; i++) {
      store<u8>(silence + i, min<u32>(load<u8>(silence + i), load<u8>(inbox + i, SILENCE_AT)));
    }
  } else state.hurried = HURRIED_BEATS;
  for (let at = HEADER_BYTES; at + MEMBER_BYTES <= inboxBytes() && theirs.round == roll.round; at += MEMBER_BYTES) {
    learn(changetype<Member>(inbox + at));
  }
}

/** Counts a beat of silence against each member. True if one that should be heard from here has had too many. */
function missesSomebody(): bool {
  let missing = false;
  for (let i = 0; i < plan.count; i++) {
    const beats = i == plan.mine || state.holdUs > 0 ? 0 : min<i32>(<i32>load<u8>(silence + i) + 1, 255);
    store<u8>(silence + i, beats);
    if (beats > patience() && inEarshot(me, places.at(i))) missing = true;
  }
  return missing;
}

function closeRoll(): void {
  beginPlan();
  clearBytes(silence, MAX_MOVERS);
  state.phase = Phase.Solving;
  state.sliceUs = event.nowUs;
  if (plan.answered > 1 || !hasGoal()) return;
  state.phase = Phase.Alone;
  driveToGoal();
}

function follow(): void {
  state.phase = Phase.Watching;
  state.holdUs = plan.longestMm * setting.usPerMm;
  if (plan.mine < 0) return;
  setGoal(places.at(plan.mine), digestOf(places, plan.count), plan.count);
  driveToGoal();
}

function beat(): void {
  const calling = state.phase == Phase.Calling;
  const hurried = calling || state.hurried > 0;
  // More members beat more slowly, so that they leave room on the channel.
  const meanUs = (setting.paceUs * patience()) << (<i32>!hurried);
  const gapUs = meanUs - (meanUs >> 3) + randomBelow(meanUs >> 2);
  state.beatUs = after(gapUs);

  const missing = missesSomebody();
  copyBytes(outbox, changetype<usize>(roll), HEADER_BYTES);
  let bytes = HEADER_BYTES;
  if (hurried) {
    state.hurried = max(state.hurried - 1, 0);
    for (let left = min(table.count, MEMBERS_IN_FRAME); left > 0; left--, bytes += MEMBER_BYTES) {
      copyMember(changetype<Member>(outbox + bytes), nextToSend());
    }
  }
  transmit(Port.Barrier, BROADCAST, bytes, 0);

  if (state.holdUs > 0) {
    state.holdUs -= <f32>gapUs;
    // The first node whose wait ends starts the others too.
    if (calling && state.holdUs <= 0) callRoll(roll.round + 1);
  } else if (calling) {
    if (++state.quiet > patience()) closeRoll();
  } else if (missing && state.phase == Phase.Watching) callRoll(roll.round + 1);
}

/** `stopped`: this event brought `me` up to date. */
export function agree(stopped: bool): void {
  if (event.kind == EventKind.Boot) {
    if (!hasGoal()) state.holdUs = setting.waitUs;
    state.beatUs = after(randomBelow(setting.paceUs << 4));
  }
  keepListening();
  if (stopped && state.phase == Phase.Calling) learn(me);
  if (receivedOn(Port.Barrier) && inboxBytes() >= HEADER_BYTES) hear();
  // The `sent` event that follows sets the timer for the next beat.
  if (due(state.beatUs) && linkReady()) beat();
  while (state.phase == Phase.Solving && due(state.sliceUs)) {
    state.sliceUs = after(SLICE_GAP_US);
    if (advancePlan()) follow();
  }
}
