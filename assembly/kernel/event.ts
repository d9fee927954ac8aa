import { MAILBOX_BYTES } from "./abi";

/**
 * The event being handled. Like all of a node's state it lives in linear memory, not in globals, so that the
 * simulator can run many nodes on one instance by swapping their memory.
 */
@unmanaged
export class Event {
  kind: i32;
  nowUs: u32;
  a: i32;
  b: i32;
  /** Bytes of data in the mailbox. */
  length: i32;
}

export const event = changetype<Event>(memory.data(offsetof<Event>()));
export const mailbox: usize = memory.data(MAILBOX_BYTES);
