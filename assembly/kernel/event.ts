import { EventKind, MAILBOX_BYTES, ReadingUnit, SendStatus } from "./abi";

/**
 * The event being handled. Like all of a node's state it lives in linear memory, not in globals, so that the
 * simulator can run many nodes on one instance by swapping their memory.
 */
@unmanaged
export class Event {
  kind: i32;
  nowUs: u32;
  /** What `a` and `b` mean depends on the kind. The functions below name each meaning. */
  a: i32;
  b: i32;
  /** Bytes of data in the mailbox. */
  length: i32;
}

export const event = changetype<Event>(memory.data(offsetof<Event>(), 4));
export const mailbox: usize = memory.data(MAILBOX_BYTES);

export function isSetting(tag: i32): bool {
  return event.kind == EventKind.Setting && event.a == tag;
}

export function isCommand(tag: i32): bool {
  return event.kind == EventKind.Command && event.a == tag;
}

/** Of a `boot` event. */
export function bootSeed(): u32 {
  return event.a;
}

/** Of a `frame` event: its source in the low half, and its destination in the high half. */
export function frameAddresses(): i32 {
  return event.a;
}

export function frameSource(): u32 {
  return <u16>frameAddresses();
}

export function frameDestination(): i32 {
  return frameAddresses() >>> 16;
}

/** Of a `frame` event: its signal strength. */
export function frameDbm(): i32 {
  return event.b;
}

/** Of a `sent` event. */
export function sendStatus(): SendStatus {
  return event.a;
}

/** Of a `scan` event. */
export function scanUnit(): ReadingUnit {
  return event.a;
}

/** Of a `battery` event: the share of charge left, of 65535. */
export function batteryShare(): u32 {
  return event.a;
}

/** Of a `battery` event: the charge left. */
export function batteryJoules(): u32 {
  return event.b;
}

/** Of an `arrival` event: where the motor says that the node has stopped. */
export function arrivalXMm(): i32 {
  return event.a;
}

export function arrivalYMm(): i32 {
  return event.b;
}

/** Of a `timestamp` event: when the frame's first bit came. */
export function frameStartUs(): u32 {
  return event.a;
}
