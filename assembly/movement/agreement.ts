// Nodes agree on a barrier with no leader; docs/movement.md has the argument.
//
// In a roll call everybody stops and gossips the roll until it has stood still for a while. Then each solves it and
// drives. News for a closed roll, or silence from a member that should be heard, opens the next roll call.
import { BROADCAST, EventKind } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { reportRecord } from "../kernel/kernel";
import { randomBelow } from "../kernel/random";
import { takeSlice } from "../kernel/slices";
import { inbox, inboxBytes, linkReady, outbox, receivedOn, transmit } from "../net/link";
import { Port } from "../net/ports";
import { keepListening } from "../net/power";
import { ROLL_CALL_REPORT, RollCallReport } from "../records/movement";
import { BeatFrame, frameBytes, MAX_ENTRIES_IN_FRAME } from "./frame";
import { digestOf, Member } from "./member";
import { driveToGoal, hasGoal, justStopped, me, setGoal } from "./motor";
import { advancePlan, beginPlan, plan, postOf, posts } from "./plan";
import { beginRound, isNews, merge, nextToSend, replaceEntries, roll } from "./roll";
import { setting } from "./setting";
import { clearSilences, countSilentBeat, mergeSilences, missesSomebody } from "./silence";
import { writeSilences } from "./silence";
import { NONE } from "./solvers/memory";
import { stopDriving } from "./steering";

/** Beats of patience beyond one for each member, which allow for lost frames. */
const SPARE_BEATS = 16;
/** Beats at the quick pace after hearing a neighbour whose roll differs. */
const HURRIED_BEATS = 4;
/** How many times longer a beat is when there is no hurry. */
const CALM_SLOWDOWN: u32 = 2;
/** The first beat falls within this many paces of the boot. */
const FIRST_BEAT_PACES: u32 = 16;

const enum Phase {
  /** The roll is open. */
  Calling,
  Solving,
  /** The node drives to its post, and then listens for the others. */
  Watching,
  /** Nobody answered. The node's own radio may be at fault, so it keeps to its last plan. */
  Alone,
}

@unmanaged
class Agreement {
  phase: Phase;
  nextBeatUs: u32;
  /** Beats for which the open roll has not changed. */
  quietBeats: i32;
  hurriedBeatsLeft: i32;
  // These two can outlast a turn of the clock, so they are not deadlines: each beat counts them down.
  /** Of the wait after the first boot, in which the roll stays open. */
  firstWaitLeftUs: f32;
  /** Until every member must have reached its post. */
  driveLeftUs: f32;
}

const state = changetype<Agreement>(memory.data(offsetof<Agreement>(), 4));
const rollCallReport = changetype<RollCallReport>(memory.data(offsetof<RollCallReport>(), 4));

/** Enough for news to cross a chain of all the members. */
function patienceBeats(): i32 {
  return roll.count + SPARE_BEATS;
}

function membersAreDriving(): bool {
  return state.driveLeftUs > 0;
}

/** Each member starts as hearsay, at the post that it was last sent to. This node answers once it has stopped. */
function callRoll(round: u32): void {
  if (state.phase == Phase.Watching) replaceEntries(posts, plan.count);
  beginRound(round);
  state.phase = Phase.Calling;
  state.quietBeats = 0;
  state.firstWaitLeftUs = 0;
  state.driveLeftUs = 0;
  rollCallReport.round = round;
  reportRecord(ROLL_CALL_REPORT, rollCallReport);
  stopDriving();
}

function callNextRoll(): void {
  callRoll(roll.round + 1);
}

function closeRoll(): void {
  beginPlan();
  clearSilences();
  const anotherAnswered = plan.answeredCount > 1;
  if (anotherAnswered || !hasGoal()) {
    state.phase = Phase.Solving;
  } else {
    state.phase = Phase.Alone;
    driveToGoal();
  }
}

function followPlan(): void {
  state.phase = Phase.Watching;
  state.driveLeftUs = plan.longestDriveMm * setting.usPerMm;
  if (plan.ownIndex == NONE) return;
  const post = postOf(plan.ownIndex);
  setGoal(post.xMm, post.yMm, digestOf(posts, plan.count), plan.count);
  driveToGoal();
}

function learn(entry: Member): void {
  if (!isNews(entry)) return;
  if (state.phase == Phase.Calling) {
    merge(entry);
    state.quietBeats = 0;
  } else {
    callNextRoll();
  }
}

/** Rounds wrap, as the clock does. */
function isLaterRound(round: u32): bool {
  return <i32>(round - roll.round) > 0;
}

function hearBeat(): void {
  if (inboxBytes() < frameBytes(0)) return;
  const frame = changetype<BeatFrame>(inbox);
  if (isLaterRound(frame.round)) callRoll(frame.round);
  if (frame.round == roll.round && frame.digest == roll.digest) mergeSilences(frame.silences);
  else state.hurriedBeatsLeft = HURRIED_BEATS;
  // An entry can open the next round, and the rest are then out of date.
  for (let i = 0; frameBytes(i + 1) <= inboxBytes() && frame.round == roll.round; i++) learn(frame.entries.at(i));
}

function sendBeat(entryCount: i32): void {
  const frame = changetype<BeatFrame>(outbox);
  frame.round = roll.round;
  frame.digest = roll.digest;
  writeSilences(frame.silences);
  for (let i = 0; i < entryCount; i++) frame.entries.at(i).copyFrom(nextToSend());
  transmit(Port.Barrier, BROADCAST, frameBytes(entryCount), 0);
}

function isHurried(): bool {
  return state.phase == Phase.Calling || state.hurriedBeatsLeft > 0;
}

/** Within an eighth of the mean. More members beat more slowly, so that they leave room on the channel. */
function drawBeatGapUs(): u32 {
  const hurriedUs = setting.paceUs * <u32>patienceBeats();
  const meanUs = isHurried() ? hurriedUs : hurriedUs * CALM_SLOWDOWN;
  return meanUs - meanUs / 8 + randomBelow(meanUs / 4);
}

function continueCalling(gapUs: u32): void {
  if (state.firstWaitLeftUs > 0) {
    state.firstWaitLeftUs -= <f32>gapUs;
    // The first node whose wait ends starts the others too.
    if (state.firstWaitLeftUs <= 0) callNextRoll();
    return;
  }
  state.quietBeats++;
  if (state.quietBeats > patienceBeats()) closeRoll();
}

function continueWatching(gapUs: u32): void {
  if (membersAreDriving()) state.driveLeftUs -= <f32>gapUs;
  else if (missesSomebody(patienceBeats())) callNextRoll();
}

function beat(): void {
  const gapUs = drawBeatGapUs();
  state.nextBeatUs = after(gapUs);
  // While members drive, they may be out of anybody's range, so their silence means nothing.
  if (membersAreDriving()) clearSilences();
  else countSilentBeat();
  sendBeat(isHurried() ? min(roll.count, MAX_ENTRIES_IN_FRAME) : 0);
  if (state.hurriedBeatsLeft > 0) state.hurriedBeatsLeft--;

  switch (state.phase) {
    case Phase.Calling:
      continueCalling(gapUs);
      break;
    case Phase.Watching:
      continueWatching(gapUs);
      break;
    case Phase.Solving:
    case Phase.Alone:
      break;
    default:
      assert(false, "every phase is listed");
  }
}

function boot(): void {
  state.phase = Phase.Calling;
  if (!hasGoal()) state.firstWaitLeftUs = setting.waitUs;
  state.nextBeatUs = after(randomBelow(setting.paceUs * FIRST_BEAT_PACES));
}

export function runAgreement(): void {
  if (event.kind == EventKind.Boot) boot();
  keepListening();
  if (justStopped() && state.phase == Phase.Calling) learn(me);
  if (receivedOn(Port.Barrier)) hearBeat();
  // The `sent` event that follows sets the timer for the next beat.
  if (due(state.nextBeatUs) && linkReady()) beat();
  while (state.phase == Phase.Solving && takeSlice()) {
    if (advancePlan()) followPlan();
  }
}
