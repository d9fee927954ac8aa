// Sends the queue to the parent, one frame at a time, the most urgent reports first.
//
// Whatever goes wrong, a silent parent, a busy channel or a full queue ahead, the wait before the next try doubles.
import { SendStatus } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { sendStatus } from "../kernel/event";
import { aim } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { heardReceipt, own, Receipt } from "./advert";
import { Batch, BATCH_HEAD_BYTES, BATCH_ROOM_BYTES, BatchFlag, EPOCH_BITS_SHIFT } from "./batch";
import { inbox, linkSetting, outbox, sender, sentOn, transmit } from "./link";
import { noteFailure, Route } from "./links";
import { Port } from "./ports";
import { keepListening } from "./power";
import { bytesOf, copyReport, dequeue, dropOverdue, HEADER_BYTES, nameOf, queue, queued, queueEnd } from "./queue";
import { Urgency, urgencyOf } from "./queue";
import { chooseParent, routing } from "./routes";
import { LEVEL_CYCLES, MAX_LEVEL, nextOwnWindowUs, ownWindowUs } from "./schedule";
import { isScheduled, network, paceUs } from "./setting";
import { cycleUs, guardUs, wantsTime } from "./sync";
import { isMissed, leadUs, mayTransmit } from "./wakeup";

const MAX_OFFERED = BATCH_ROOM_BYTES / HEADER_BYTES;
const RECEIPT_SLOTS: u32 = 8;
/** The first wait after a setback. It is also the time for which a relay gathers reports, unless they fill a frame. */
const PAUSE_SLOTS: u32 = 32;
/** Copies go on for this long after the parent's window should have opened. */
const TRAIN_SLOTS: u32 = 2;
/** The longest wait for a parent that has no room or does not answer. For the channel it is a beacon period. */
const PARENT_PACES: u32 = 2;
/** Between frames that carry nothing but the wish for an epoch. */
const POLL_PACES: u32 = 4;

const enum Stage {
  Idle,
  Sending,
  /** For the receipt. */
  Listening,
  /** Until the next try. A late receipt still counts. */
  Resting,
  /** After a receipt, so that the next frame is worth its cost. */
  Gathering,
}

@unmanaged
class Forwarding {
  stage: Stage;
  stageEndsUs: u32;
  /** The longest wait after the last setback, or 0 after a success. */
  backoffUs: u32;
  /** When the next frame is to start, unless that is past. */
  aimUs: u32;
  /** While `level` is not 0, when the parent's promise of it ends. */
  levelEndsUs: u32;
  level: u32;
  /** Whose windows `level` and `aimUs` are of, and where the last frame went. */
  parent: u32;
  /** Of the last frame. */
  offeredCount: i32;
  number: u8;
  saidMore: bool;
  awaitsReceipt: bool;
  /** The parent is lingering for the next frame. */
  parentAwake: bool;
}

const state = changetype<Forwarding>(memory.data(offsetof<Forwarding>(), 4));
/** The names of the reports in the last frame. */
const offered: usize = memory.data(MAX_OFFERED * 4);
const receipt = changetype<Receipt>(inbox);

function enter(stage: Stage, forUs: u32): void {
  state.stage = stage;
  state.stageEndsUs = after(forUs);
}

function pauseUs(): u32 {
  return min(PAUSE_SLOTS * linkSetting.slotUs, paceUs());
}

function backOff(longestUs: u32): void {
  state.backoffUs = min(max(2 * state.backoffUs, pauseUs()), longestUs);
  enter(Stage.Resting, state.backoffUs - randomBelow(state.backoffUs - state.backoffUs / 4));
}

/** Fills the frame in order of urgency, and gives the bytes. It stops at the first report that does not fit. */
function writeReports(): i32 {
  let bytes = 0;
  state.offeredCount = 0;
  for (let urgency = Urgency.Alarm; urgency <= Urgency.State; urgency++) {
    for (let at = queued; at < queueEnd(); at += bytesOf(at)) {
      if (urgencyOf(at) != urgency) continue;
      if (bytes + bytesOf(at) > BATCH_ROOM_BYTES) return bytes;
      copyReport(outbox + BATCH_HEAD_BYTES + bytes, at);
      store<u32>(offered + 4 * state.offeredCount++, nameOf(at));
      bytes += bytesOf(at);
    }
  }
  return bytes;
}

function sendBatch(): void {
  const batch = changetype<Batch>(outbox);
  const bytes = writeReports();
  state.saidMore = queue.bytes > bytes;
  batch.number = ++state.number;
  batch.flags = <u8>(own.epoch << EPOCH_BITS_SHIFT);
  if (state.saidMore) batch.flags |= <u8>BatchFlag.More;
  if (isScheduled() && wantsTime()) batch.flags |= <u8>BatchFlag.WantsTime;
  if (routing.wantsEpoch) batch.flags |= <u8>BatchFlag.WantsEpoch;
  transmit(Port.Collection, state.parent, BATCH_HEAD_BYTES + bytes, 0);
  state.awaitsReceipt = true;
  state.stage = Stage.Sending;
}

/** The train starts in the window if the clocks agree, and covers it if they are out by up to the guard time. */
function sendInWindow(parent: Route): void {
  const uncertaintyUs = min(guardUs() << min<u32>(parent.failures / 2, 2), cycleUs() / 4);
  if (isMissed(state.aimUs)) {
    const earlyUs = uncertaintyUs - randomBelow(ownWindowUs() / 2) - ownWindowUs() / 3;
    state.aimUs = nextOwnWindowUs(parent.address, state.level, leadUs() + uncertaintyUs) - earlyUs;
  }
  if (!due(state.aimUs - leadUs())) return;
  aim(state.aimUs, 2 * uncertaintyUs + TRAIN_SLOTS * linkSetting.slotUs);
  sendBatch();
}

/** Whether this event is the receipt for the last frame. */
export function isAnswered(): bool {
  return heardReceipt() && state.awaitsReceipt && sender() == state.parent && receipt.frame == state.number;
}

function takeReceipt(): void {
  const taken = min<i32>(receipt.taken, state.offeredCount);
  for (let i = 0; i < taken; i++) dequeue(load<u32>(offered + 4 * i));
  state.awaitsReceipt = false;
  state.level = min<u32>(receipt.level, MAX_LEVEL);
  state.levelEndsUs = after(LEVEL_CYCLES * cycleUs());
  if (taken != 0 || state.offeredCount == 0) state.backoffUs = 0;
  if (taken < state.offeredCount) return backOff(PARENT_PACES * paceUs());
  state.parentAwake = state.saidMore;
  if (state.offeredCount == 0 && routing.wantsEpoch) enter(Stage.Gathering, POLL_PACES * paceUs());
  else enter(Stage.Gathering, state.saidMore ? 0 : pauseUs());
}

/** A frame that never went on the air says nothing of the link. */
function missReceipt(status: SendStatus): void {
  const parent = routing.parent;
  backOff(status == SendStatus.NoAck ? PARENT_PACES * paceUs() : network.beaconUs);
  if (status != SendStatus.NoAck || !parent || parent.address != state.parent) return;
  noteFailure(parent);
  chooseParent(false);
}

function endSending(): void {
  // The receipt may have come already, if only the acknowledgement was lost.
  if (state.stage != Stage.Sending) return;
  if (sendStatus() == SendStatus.Ok) enter(Stage.Listening, RECEIPT_SLOTS * linkSetting.slotUs);
  else missReceipt(sendStatus());
}

function isWaitOver(): bool {
  // A poll's long wait does not hold reports back.
  const gathered = queue.bytes > (state.offeredCount == 0 ? 0 : (BATCH_ROOM_BYTES * 3) / 4);
  return (state.stage == Stage.Gathering && gathered) || due(state.stageEndsUs);
}

function sendWhenAwake(parent: Route): void {
  if (parent.address != state.parent) {
    state.parent = parent.address;
    state.level = 0;
    state.aimUs = after(0);
    state.awaitsReceipt = state.parentAwake = false;
  }
  const isListening = !isScheduled() || parent.cost == 0 || state.parentAwake;
  if (isListening) sendBatch();
  else sendInWindow(parent);
}

/** Call after the parts that collect. */
export function forwardReports(): void {
  state.parentAwake = false;
  if (isAnswered()) takeReceipt();
  if (sentOn(Port.Collection)) endSending();
  if (state.stage == Stage.Listening) {
    if (due(state.stageEndsUs)) missReceipt(SendStatus.NoAck);
    else keepListening();
  }
  const waits = state.stage == Stage.Resting || state.stage == Stage.Gathering;
  if (waits && isWaitOver()) state.stage = Stage.Idle;
  if (state.level != 0 && due(state.levelEndsUs)) state.level = 0;
  dropOverdue();

  const parent = routing.parent;
  if (!parent || state.stage != Stage.Idle || !mayTransmit()) return;
  if (queue.bytes != 0 || routing.wantsEpoch || parent.onTrial) sendWhenAwake(parent);
}
