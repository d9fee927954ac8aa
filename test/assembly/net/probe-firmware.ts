// AssemblyScript: the network alone. It shows its parent, and sends the frames and reports that a test asks for.
import { clearToSend, closeEvent, copyBytes, EventKind, event, inbox, inboxBytes } from "../../../assembly/index";
import { mailbox, openEvent, outbox, receivedOn, report, sender, sendFrame, sentOn } from "../../../assembly/index";
import { isCommand, sendStatus } from "../../../assembly/kernel/event";
import { heardAdvert } from "../../../assembly/net/advert";
import { collectRecord } from "../../../assembly/net/collection";
import { routing } from "../../../assembly/net/routes";

export { picket_abi, picket_data_end, picket_mailbox } from "../../../assembly/index";

// As in probe.ts.
const PORT = 128;
const SEND_COMMAND = 128;
const ORIGINATE_COMMAND = 129;
const ROUTE_REPORT = 128;
const HEARD_REPORT = 129;
const SENT_REPORT = 130;

@unmanaged
class RouteReport {
  parent: u16;
  heardFrom: u16;
}

@unmanaged
class Message {
  destination: u16;
  number: u16;
}

@unmanaged
class Filler {
  zero: u64;
}

const route = changetype<RouteReport>(memory.data(offsetof<RouteReport>()));
/** None waits while `destination` is 0. */
const message = changetype<Message>(memory.data(offsetof<Message>()));
const filler = changetype<Filler>(memory.data(offsetof<Filler>(), 8));
const status: usize = memory.data(1);

function showRoute(): void {
  const parent = routing.parent;
  const address: u16 = parent ? parent.address : 0;
  if (address == route.parent && !heardAdvert()) return;
  route.parent = address;
  route.heardFrom = heardAdvert() ? <u16>sender() : 0;
  report(ROUTE_REPORT, changetype<usize>(route), offsetof<RouteReport>());
}

function passMessages(): void {
  if (receivedOn(PORT)) report(HEARD_REPORT, inbox, inboxBytes());
  if (sentOn(PORT)) {
    store<u8>(status, sendStatus());
    report(SENT_REPORT, status, 1);
  }
  if (isCommand(SEND_COMMAND)) copyBytes(changetype<usize>(message), mailbox, offsetof<Message>());
  if (message.destination == 0 || !clearToSend()) return;
  copyBytes(outbox, changetype<usize>(message), offsetof<Message>());
  if (sendFrame(PORT, message.destination, offsetof<Message>())) message.destination = 0;
}

export function picket_event(kind: i32, nowUs: u32, a: i32, b: i32, length: i32): void {
  if (!openEvent(kind, nowUs, a, b, length)) return;
  if (event.kind != EventKind.Setting) passMessages();
  if (isCommand(ORIGINATE_COMMAND)) collectRecord(load<u8>(mailbox), load<u8>(mailbox, 1), filler);
  closeEvent();
  showRoute();
}
