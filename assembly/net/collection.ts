// Takes in reports for the gateway: this node's own, and its children's, which it answers with receipts.
//
// The radio acknowledges even a frame that the link refuses or the queue has no room for, so only a receipt counts.
// One that takes fewer reports than were offered is back-pressure: the child keeps the rest, and waits.
import { EventKind, SendStatus } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { event, sendStatus } from "../kernel/event";
import { reportRecord, self } from "../kernel/kernel";
import { random } from "../kernel/random";
import { saved } from "../kernel/saved";
import { entryAt } from "../kernel/table";
import { ORIGINATED_REPORT, OriginatedReport } from "../records/network";
import { hasRoute, own, Receipt } from "./advert";
import { Batch, BATCH_HEAD_BYTES, BATCH_ROOM_BYTES, BatchFlag, EPOCH_BITS_SHIFT } from "./batch";
import { handOver } from "./custody";
import { frameAgeUs, inbox, inboxBytes, linkReady, linkSetting, outbox, receivedOn, sender } from "./link";
import { sentOn, transmit } from "./link";
import { Port } from "./ports";
import { keepListening } from "./power";
import { bytesOf, enqueue, HEADER_BYTES, nameOf, reportAt, Urgency, URGENCY_SHIFT } from "./queue";
import { routing, wantEpoch } from "./routes";
import { noteLoad, promiseLevel } from "./schedule";
import { hasGateway, isGateway } from "./setting";
import { timeAdvert, writeAdvert } from "./wakeup";

export const MAX_COLLECTED_BYTES = BATCH_ROOM_BYTES - HEADER_BYTES;
const REMEMBERED = 24;
/** While this many receipts are owed, further frames are not taken. */
const MAX_DEBTS = 4;
/** After a receipt, for a child that has more to send. */
const LINGER_SLOTS: u32 = 4;

/** A receipt that is owed. */
@unmanaged
class Debt {
  child: u16;
  frame: u8;
  taken: u8;
  /** The frame's. */
  flags: u32;
}

@unmanaged
class Collection {
  debtCount: i32;
  /** While `lingering`, when that ends. */
  lingerEndsUs: u32;
  nextRemembered: u32;
  sequence: u32;
  lingering: bool;
}

const state = changetype<Collection>(memory.data(offsetof<Collection>(), 4));
const debts: usize = memory.data(MAX_DEBTS * offsetof<Debt>());
/** The last reports taken. A sender that missed its receipt offers them again. */
const remembered: usize = memory.data(REMEMBERED * 4);
const draft: usize = memory.data(HEADER_BYTES + MAX_COLLECTED_BYTES);
const originated = changetype<OriginatedReport>(memory.data(offsetof<OriginatedReport>(), 4));

function debtAt(index: i32): Debt {
  return entryAt<Debt>(debts, MAX_DEBTS, index);
}

function take(at: usize, isOwn: bool): bool {
  if (!isGateway() || saved.keepsReports != 0) return enqueue(at, isOwn);
  handOver(at);
  return true;
}

function takeOnce(at: usize): bool {
  // With the hops in it, a report that a repair sends back through this node is not mistaken for a copy.
  const key = nameOf(at) + <u32>reportAt(at).hops * 0x9e3779b9;
  for (let i = 0; i < REMEMBERED * 4; i += 4) if (load<u32>(remembered + i) == key) return true;
  if (!take(at, false)) return false;
  store<u32>(remembered + (state.nextRemembered++ % REMEMBERED) * 4, key);
  return true;
}

function originate(urgency: Urgency, tag: i32, record: usize, length: i32): bool {
  if (!hasGateway() || <u32>length > <u32>MAX_COLLECTED_BYTES) return false;
  const header = reportAt(draft);
  header.origin = self.address;
  header.sequence = <u16>++state.sequence;
  header.hops = <u16>(urgency << URGENCY_SHIFT);
  header.tag = <u8>tag;
  header.length = <u8>length;
  copyBytes(draft + HEADER_BYTES, record, length);
  originated.sequence = header.sequence;
  reportRecord(ORIGINATED_REPORT, originated);
  return take(draft, true);
}

/** Sends a record to the gateway, as an alarm. False if there is none, the record is too long, or the queue is full. */
export function collect(tag: i32, record: usize, length: i32): bool {
  return originate(Urgency.Alarm, tag, record, length);
}

/** For a record of fixed size, which is lost if it is refused. */
export function collectRecord<T>(urgency: Urgency, tag: i32, record: T): void {
  originate(urgency, tag, changetype<usize>(record), offsetof<T>());
}

function hearBatch(): void {
  const batch = changetype<Batch>(inbox);
  const debt = debtAt(state.debtCount++);
  debt.child = <u16>sender();
  debt.frame = batch.number;
  debt.flags = batch.flags;
  debt.taken = 0;
  routing.hasChildren = true;
  noteLoad();
  if (!hasRoute()) return;
  const sameEpoch = (<u8>(own.epoch << EPOCH_BITS_SHIFT)) >> EPOCH_BITS_SHIFT == batch.flags >> EPOCH_BITS_SHIFT;
  if ((batch.flags & BatchFlag.WantsEpoch) != 0 && sameEpoch) wantEpoch();
  for (let at = inbox + BATCH_HEAD_BYTES; at + bytesOf(at) <= inbox + inboxBytes(); at += bytesOf(at)) {
    reportAt(at).hops++;
    reportAt(at).ageUs += frameAgeUs();
    if (!takeOnce(at)) return;
    debt.taken++;
  }
}

function sendReceipt(debt: Debt): void {
  const receipt = changetype<Receipt>(outbox);
  writeAdvert(0);
  receipt.level = <u8>promiseLevel();
  receipt.frame = debt.frame;
  receipt.taken = debt.taken;
  if ((debt.flags & BatchFlag.WantsTime) != 0) timeAdvert();
  transmit(Port.Receipts, debt.child, offsetof<Receipt>(), 0);
}

/** A timed receipt has one try. If that fails, an ordinary one follows. */
function endReceipt(debt: Debt): void {
  const wasTimed = (debt.flags & BatchFlag.WantsTime) != 0;
  debt.flags &= ~BatchFlag.WantsTime;
  if (wasTimed && sendStatus() != SendStatus.Ok) return;
  if ((debt.flags & BatchFlag.More) != 0) {
    state.lingering = true;
    state.lingerEndsUs = after(LINGER_SLOTS * linkSetting.slotUs);
  }
  state.debtCount--;
  copyBytes(debts, debts + offsetof<Debt>(), state.debtCount * offsetof<Debt>());
}

/** Call before any part that collects, and before routing. */
export function receiveReports(): void {
  // A node that has rebooted must not repeat the numbers that its neighbours still remember.
  if (event.kind == EventKind.Boot) state.sequence = random();
  if (sentOn(Port.Receipts) && state.debtCount != 0) endReceipt(debtAt(0));
  if (receivedOn(Port.Collection) && inboxBytes() >= BATCH_HEAD_BYTES && state.debtCount < MAX_DEBTS) hearBatch();
}

/** Call after routing, and before the parts that send: a child is listening for it. */
export function answerReports(): void {
  if (state.debtCount != 0 && linkReady()) sendReceipt(debtAt(0));
  if (state.lingering && due(state.lingerEndsUs)) state.lingering = false;
  if (state.lingering) keepListening();
}
